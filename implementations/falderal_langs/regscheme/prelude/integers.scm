;;; Integers

(define + (#<with-binary> #<+> (lambda ns (fold "+" #<+> 0 ns))))
(define * (#<with-binary> #<*> (lambda ns (fold "*" #<*> 1 ns))))
(define - (#<with-binary> #<-> (lambda (n . ns) (if (null? ns) (#<-> 0 n) (fold "-" #<-> n ns)))))
(define quotient #<quotient>)
(define remainder #<remainder>)

(define (divide a b)
  (cond ((not (integer? a)) (refuse "/" "an integer" a))
        ((not (integer? b)) (refuse "/" "an integer" b))
        ((= b 0) (error "/: division by zero"))
        ((= (remainder a b) 0) (quotient a b))
        (else (error "/: no integer is the quotient of" a b))))

(define (/ n . ns) (if (null? ns) (divide 1 n) (fold "/" divide n ns)))

(define (modulo a b)
  (define r (remainder a b))
  (if (or (= r 0) (eq? (< r 0) (< b 0))) r (+ r b)))

; Compares every pair of neighbours, so that a wrong type is an error wherever it stands.
(define (chain holds? a rest result)
  (if (null? rest)
      result
      (chain holds? (car rest) (cdr rest) (and (holds? a (car rest)) result))))

(define (comparison holds?)
  (#<with-binary> holds? (lambda (a b . rest) (chain holds? a (cons b rest) #t))))

(define = (comparison #<=>))
(define < (comparison #<<>))
(define > (comparison #<>>))
(define <= (comparison #<<=>))
(define >= (comparison #<>=>))

(define (exact? n) (or (integer? n) (refuse "exact?" "an integer" n)))
(define (inexact? n) (if (integer? n) #f (refuse "inexact?" "an integer" n)))
(define (zero? n) (= n 0))
(define (positive? n) (< 0 n))
(define (negative? n) (< n 0))
(define (even? n) (= (remainder n 2) 0))
(define (odd? n) (not (even? n)))

(define (abs n) (if (< n 0) (- 0 n) n))
(define (max n . ns) (fold "max" (lambda (a b) (if (< a b) b a)) n (cons n ns)))
(define (min n . ns) (fold "min" (lambda (a b) (if (< b a) b a)) n (cons n ns)))

(define (gcd-two a b) (if (= b 0) a (gcd-two b (remainder a b))))
(define (gcd . ns) (abs (fold "gcd" gcd-two 0 ns)))
(define (lcm-two a b) (if (= b 0) 0 (abs (* (quotient a (gcd-two a b)) b))))
(define (lcm . ns) (fold "lcm" lcm-two 1 ns))

(define (expt base power)
  (cond ((not (integer? base)) (refuse "expt" "an integer" base))
        ((and (< power 0) (or (= base 1) (= base -1))) (if (odd? power) base 1))
        ((< power 0) (refuse "expt" "a power of at least 0" power))
        ((= power 0) 1)
        ((odd? power) (* base (expt base (- power 1))))
        (else (expt (* base base) (quotient power 2)))))

(define (sqrt n)
  (if (not (integer? n)) (refuse "sqrt" "an integer" n))
  (let improve ((root (min n 2147483648)))
    (cond ((< n 0) (refuse "sqrt" "a square" n))
          ((= n 0) 0)
          ((< (quotient n root) root) (improve (quotient (+ root (quotient n root)) 2)))
          ((= (* root root) n) root)
          (else (refuse "sqrt" "a square" n)))))

; What the procedures on rationals come to, when every number is an integer.
(define (unchanged who) (lambda (n) (if (integer? n) n (refuse who "an integer" n))))

(define floor (unchanged "floor"))
(define ceiling (unchanged "ceiling"))
(define truncate (unchanged "truncate"))
(define round (unchanged "round"))
(define inexact->exact (unchanged "inexact->exact"))
(define numerator (unchanged "numerator"))
(define (denominator n) (if (integer? n) 1 (refuse "denominator" "an integer" n)))

(define (rationalize n tolerance)
  (if (< n 0) (min 0 (+ n (abs tolerance))) (max 0 (- n (abs tolerance)))))
