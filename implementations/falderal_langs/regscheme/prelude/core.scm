; Builds the top level of a bare machine, which has no binding at all, from the primitives.

;;; Special forms

(#<define> define #<define>)
(define quote #<quote>)
(define lambda #<lambda>)
(define set! #<set!>)
(define if #<if>)
(define cond #<cond>)
(define case #<case>)
(define else #<else>)
(define => #<=>>)
(define and #<and>)
(define or #<or>)
(define begin #<begin>)
(define let #<let>)
(define let* #<let*>)
(define letrec #<letrec>)
(define do #<do>)
(define delay #<delay>)
(define quasiquote #<quasiquote>)
(define unquote #<unquote>)
(define unquote-splicing #<unquote-splicing>)
(define define-syntax #<define-syntax>)
(define let-syntax #<let-syntax>)
(define letrec-syntax #<letrec-syntax>)
(define syntax-rules #<syntax-rules>)

;;; Errors

(define (error message . irritants) (#<error> message irritants))

(define (refuse who expected value)
  (error (string-append who ": expected " expected ", got") value))

;;; Types and equality

(define null? #<null?>)
(define pair? #<pair?>)
(define symbol? #<symbol?>)
(define integer? #<integer?>)
(define rational? #<integer?>)
(define real? #<integer?>)
(define complex? #<integer?>)
(define number? #<integer?>)
(define char? #<char?>)
(define string? #<string?>)
(define procedure? #<procedure?>)

; Integers and characters are immediate, so eq? compares them by value.
(define eq? #<eq?>)
(define eqv? #<eq?>)

(define not #<not>)
(define (boolean? x) (or (eq? x #t) (eq? x #f)))

(define (equal? a b)
  (cond ((eq? a b) #t)
        ((pair? a) (and (pair? b) (equal? (car a) (car b)) (equal? (cdr a) (cdr b))))
        ((vector? a) (and (vector? b) (equal? (vector->list a) (vector->list b))))
        (else (and (string? a) (string? b) (string=? a b)))))
