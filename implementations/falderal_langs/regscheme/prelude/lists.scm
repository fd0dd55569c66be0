;;; Pairs and lists

(define cons #<cons>)
(define car #<car>)
(define cdr #<cdr>)
(define set-car! #<set-car!>)
(define set-cdr! #<set-cdr!>)

(define (caar x) (car (car x)))
(define (cadr x) (car (cdr x)))
(define (cdar x) (cdr (car x)))
(define (cddr x) (cdr (cdr x)))
(define (caaar x) (car (caar x)))
(define (caadr x) (car (cadr x)))
(define (cadar x) (car (cdar x)))
(define (caddr x) (car (cddr x)))
(define (cdaar x) (cdr (caar x)))
(define (cdadr x) (cdr (cadr x)))
(define (cddar x) (cdr (cdar x)))
(define (cdddr x) (cdr (cddr x)))
(define (caaaar x) (car (caaar x)))
(define (caaadr x) (car (caadr x)))
(define (caadar x) (car (cadar x)))
(define (caaddr x) (car (caddr x)))
(define (cadaar x) (car (cdaar x)))
(define (cadadr x) (car (cdadr x)))
(define (caddar x) (car (cddar x)))
(define (cadddr x) (car (cdddr x)))
(define (cdaaar x) (cdr (caaar x)))
(define (cdaadr x) (cdr (caadr x)))
(define (cdadar x) (cdr (cadar x)))
(define (cdaddr x) (cdr (caddr x)))
(define (cddaar x) (cdr (cdaar x)))
(define (cddadr x) (cdr (cdadr x)))
(define (cdddar x) (cdr (cddar x)))
(define (cddddr x) (cdr (cdddr x)))

(define (list . items) items)

; `fast` takes two steps to each of `slow`, and meets it again only in a circle.
(define (count-pairs fast slow n)
  (cond ((null? fast) n)
        ((not (pair? fast)) #f)
        ((null? (cdr fast)) (+ n 1))
        ((not (pair? (cdr fast))) #f)
        ((eq? (cdr (cdr fast)) (cdr slow)) #f)
        (else (count-pairs (cdr (cdr fast)) (cdr slow) (+ n 2)))))

(define (list? x) (integer? (count-pairs x x 0)))
(define (length items) (or (count-pairs items items 0) (refuse "length" "a list" items)))

; Gives `value` where a walk along a list has found no more pairs.
(define (at-end who tail value)
  (if (null? tail) value (refuse who "a pair or ()" tail)))

(define (fold who combine total items)
  (if (pair? items)
      (fold who combine (combine total (car items)) (cdr items))
      (at-end who items total)))

(define (reverse items) (fold "reverse" (lambda (done item) (cons item done)) '() items))

(define (append-two front back)
  (if (pair? front)
      (cons (car front) (append-two (cdr front) back))
      (at-end "append" front back)))

(define (append-all lists)
  (cond ((null? lists) '())
        ((null? (cdr lists)) (car lists))
        (else (append-two (car lists) (append-all (cdr lists))))))

(define append (#<with-binary> append-two (lambda lists (append-all lists))))

(define (out-of-range who index) (error (string-append who ": index out of range:") index))

(define (drop who items n index)
  (cond ((= n 0) items)
        ((and (pair? items) (< 0 n)) (drop who (cdr items) (- n 1) index))
        (else (out-of-range who index))))

(define (list-tail items index) (drop "list-tail" items index index))

(define (list-ref items index)
  (define tail (drop "list-ref" items index index))
  (if (pair? tail) (car tail) (out-of-range "list-ref" index)))

(define (find-tail who same? x items)
  (cond ((not (pair? items)) (at-end who items #f))
        ((same? x (car items)) items)
        (else (find-tail who same? x (cdr items)))))

(define (memq x items) (find-tail "memq" eq? x items))
(define (memv x items) (find-tail "memv" eqv? x items))
(define (member x items) (find-tail "member" equal? x items))

(define (find-entry who same? key entries)
  (cond ((not (pair? entries)) (at-end who entries #f))
        ((not (pair? (car entries))) (refuse who "a pair" (car entries)))
        ((same? key (car (car entries))) (car entries))
        (else (find-entry who same? key (cdr entries)))))

(define (assq key entries) (find-entry "assq" eq? key entries))
(define (assv key entries) (find-entry "assv" eqv? key entries))
(define (assoc key entries) (find-entry "assoc" equal? key entries))
