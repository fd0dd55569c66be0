;; The printer of plain mode, for plain.py. It needs only `lambda`, `cond` and five procedures,
;; which it captures, since a case may redefine them.
;;
;; Given a case's token, it makes a procedure that prints its argument, if any, and the end marker.

(lambda (token)
  ((lambda (pair? null? car cdr display)
     ((lambda (print print-rest)
        (lambda values
          (cond ((pair? values) (print print print-rest (car values))))
          (display token)
          (display ":end:")))
      (lambda (print print-rest value)
        (cond ((pair? value)
               (display "(")
               (print print print-rest (car value))
               (print-rest print print-rest (cdr value)))
              ((null? value) (display "()"))
              (else (display value))))
      (lambda (print print-rest rest)
        (cond ((pair? rest)
               (display " ")
               (print print print-rest (car rest))
               (print-rest print print-rest (cdr rest)))
              ((null? rest) (display ")"))
              (else
               (display " . ")
               (print print print-rest rest)
               (display ")"))))))
   pair? null? car cdr display))
