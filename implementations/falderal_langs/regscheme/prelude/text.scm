;;; Characters

(define char->integer #<char->integer>)
(define integer->char #<integer->char>)

(define (by key holds?) (comparison (lambda (a b) (holds? (key a) (key b)))))

(define char=? (by char->integer =))
(define char<? (by char->integer <))
(define char>? (by char->integer >))
(define char<=? (by char->integer <=))
(define char>=? (by char->integer >=))

(define (within? low c high) (and (< (- low 1) (char->integer c)) (< (char->integer c) (+ high 1))))
(define (char-upper-case? c) (within? 65 c 90))
(define (char-lower-case? c) (within? 97 c 122))
(define (char-alphabetic? c) (or (char-lower-case? c) (char-upper-case? c)))
(define (char-numeric? c) (within? 48 c 57))
(define (char-whitespace? c) (or (eq? c #\space) (within? 9 c 13)))

(define (char-upcase c) (if (char-lower-case? c) (integer->char (- (char->integer c) 32)) c))
(define (char-downcase c) (if (char-upper-case? c) (integer->char (+ (char->integer c) 32)) c))
(define (folded-code c) (char->integer (char-downcase c)))

(define char-ci=? (by folded-code =))
(define char-ci<? (by folded-code <))
(define char-ci>? (by folded-code >))
(define char-ci<=? (by folded-code <=))
(define char-ci>=? (by folded-code >=))

;;; Strings and symbols

; The procedure `two`, with its second argument made optional.
(define (with-default who two default)
  (#<with-binary> two
    (lambda (first . more)
      (if (null? more) (two first default) (refuse who "1 or 2 arguments" (+ 1 (length more)))))))

(define symbol->string #<symbol->string>)
(define string->symbol #<string->symbol>)
(define string-length #<string-length>)
(define string-ref #<string-ref>)
(define string-set! #<string-set!>)

(define make-string (with-default "make-string" #<make-string> #\space))

(define (list->string chars)
  (define new (make-string (length chars)))
  (fold "list->string" (lambda (i c) (string-set! new i c) (+ i 1)) 0 chars)
  new)

(define (string . chars) (list->string chars))

(define (string->list text)
  (let loop ((i 0))
    (if (< i (string-length text)) (cons (string-ref text i) (loop (+ i 1))) '())))

; Gives the index in `to` after the last character copied.
(define (copy-chars! from start end to at)
  (cond ((= start end) at)
        (else (string-set! to at (string-ref from start))
              (copy-chars! from (+ start 1) end to (+ at 1)))))

(define (substring text start end)
  (if (not (<= 0 end (string-length text))) (out-of-range "substring" end))
  (if (not (<= 0 start end)) (out-of-range "substring" start))
  (let ((new (make-string (- end start))))
    (copy-chars! text start end new 0)
    new))

(define (string-copy text) (substring text 0 (string-length text)))

(define (string-append . texts)
  (define new (make-string (#<apply> + (map-one string-length texts))))
  (fold "string-append" (lambda (at text) (copy-chars! text 0 (string-length text) new at)) 0 texts)
  new)

(define (string-fill! text c)
  (let loop ((i 0))
    (cond ((< i (string-length text)) (string-set! text i c) (loop (+ i 1))))))

; Negative, zero or positive, as a comes before, with or after b from index i on.
(define (order code a b i)
  (cond ((or (= i (string-length a)) (= i (string-length b)))
         (- (string-length a) (string-length b)))
        ((= (code (string-ref a i)) (code (string-ref b i))) (order code a b (+ i 1)))
        (else (- (code (string-ref a i)) (code (string-ref b i))))))

(define (by-order code holds?) (comparison (lambda (a b) (holds? (order code a b 0) 0))))

(define string=? (by-order char->integer =))
(define string<? (by-order char->integer <))
(define string>? (by-order char->integer >))
(define string<=? (by-order char->integer <=))
(define string>=? (by-order char->integer >=))

(define string-ci=? (by-order folded-code =))
(define string-ci<? (by-order folded-code <))
(define string-ci>? (by-order folded-code >))
(define string-ci<=? (by-order folded-code <=))
(define string-ci>=? (by-order folded-code >=))

;;; Integers as text. Both directions count below zero, where there is one more fixnum.

(define digits "0123456789abcdef")

(define (with-radix who convert)
  (define (checked x radix)
    (if (<= 2 radix 16) (convert x radix) (refuse who "a radix from 2 to 16" radix)))
  (with-default who checked 10))

(define (spell-integer n radix)
  (if (not (integer? n)) (refuse "number->string" "an integer" n))
  (let loop ((below (if (< n 0) n (- 0 n))) (done '()))
    (define chars (cons (string-ref digits (- 0 (remainder below radix))) done))
    (cond ((<= below (- 0 radix)) (loop (quotient below radix) chars))
          (else (list->string (if (< n 0) (cons #\- chars) chars))))))

(define (digit-value c)
  (cond ((char-numeric? c) (- (char->integer c) 48))
        ((char-alphabetic? c) (- (folded-code c) 87))
        (else 16)))

; A numeral may start with one radix and one exactness. No inexact number can be represented.
(define (parse-numeral text radix)
  (let strip ((chars (string->list text)) (given #f) (exact #f))
    (define prefix
      (and (pair? chars) (eq? (car chars) #\#) (pair? (cdr chars)) (char-downcase (cadr chars))))
    (cond ((not prefix) (parse-integer chars (or given radix)))
          ((eq? prefix #\e) (and (not exact) (strip (cddr chars) given #t)))
          ((assq prefix '((#\b . 2) (#\o . 8) (#\d . 10) (#\x . 16)))
           => (lambda (entry) (and (not given) (strip (cddr chars) (cdr entry) exact))))
          (else #f))))

; Gives #f for an integer that no fixnum holds.
(define (parse-integer chars radix)
  (define sign (and (pair? chars) (memv (car chars) '(#\+ #\-)) (car chars)))
  (define places (map-one digit-value (if sign (cdr chars) chars)))
  (define lowest (if (eq? sign #\-) -4611686018427387904 -4611686018427387903))
  (and (pair? places)
       (let loop ((below 0) (places places))
         (cond ((null? places) (if (eq? sign #\-) below (- 0 below)))
               ((<= radix (car places)) #f)
               ((< below (quotient (+ lowest (car places)) radix)) #f)
               (else (loop (- (* below radix) (car places)) (cdr places)))))))

(define number->string (with-radix "number->string" spell-integer))
(define string->number (with-radix "string->number" parse-numeral))
