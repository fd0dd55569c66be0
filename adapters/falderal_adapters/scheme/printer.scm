;; The printer that every Scheme uses in place of its own, so that all give the same text.
;;
;; The value of this file takes a profile's `unpack` and gives (lambda (value write? port) ...).
;; Like driver.scm, it may use only the procedures that protocol.py captures.

(lambda (unpack)

  (define tab (integer->char 9))
  (define return (integer->char 13))

  ;; Some Schemes leave out the zero of 0.5 and of 1.0.
  (define (print-number number port)
    (let next ((previous #\-) (chars (unpack (number->string number))))
      (if (if (null? chars)
              (char=? previous #\.)
              (and (char=? previous #\-) (char=? (car chars) #\.)))
          (write-char #\0 port))
      (if (pair? chars)
          (begin (write-char (car chars) port) (next (car chars) (cdr chars))))))

  (define (write-string text port)
    (write-char #\" port)
    (let next ((chars (unpack text)))
      (if (pair? chars)
          (let ((char (car chars)))
            (if (or (char=? char #\") (char=? char #\\))
                (write-char #\\ port))
            (write-char char port)
            (next (cdr chars)))))
    (write-char #\" port))

  (define (write-character char port)
    (display "#\\" port)
    (cond ((char=? char #\space) (display "space" port))
          ((char=? char #\newline) (display "newline" port))
          ((char=? char tab) (display "tab" port))
          ((char=? char return) (display "return" port))
          (else (write-char char port))))

  (define (print-list pair write? port)
    (display "(" port)
    (let next ((pair pair))
      (print (car pair) write? port)
      (cond ((pair? (cdr pair))
             (display " " port)
             (next (cdr pair)))
            ((null? (cdr pair)) #t)
            (else
             (display " . " port)
             (print (cdr pair) write? port))))
    (display ")" port))

  (define (print value write? port)
    (cond ((symbol? value) (display (symbol->string value) port))
          ((null? value) (display "()" port))
          ((eq? value #t) (display "#t" port))
          ((eq? value #f) (display "#f" port))
          ((procedure? value) (display "#<procedure>" port))
          ((pair? value) (print-list value write? port))
          ((number? value) (print-number value port))
          ((string? value) (if write? (write-string value port) (display value port)))
          ((char? value) (if write? (write-character value port) (write-char value port)))
          ((vector? value) (display "#" port) (print (unpack value) write? port))
          ((eof-object? value) (display "#<eof>" port))
          (else (write value port))))

  print)
