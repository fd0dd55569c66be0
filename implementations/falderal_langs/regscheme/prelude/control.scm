;;; Control

(define call-with-current-continuation #<call/cc>)
(define call/cc #<call/cc>)
(define dynamic-wind #<dynamic-wind>)
(define call-with-values #<call-with-values>)
(define (values . items) (#<values> items))
(define force #<force>)

(define scheme-report-environment #<scheme-report-environment>)
(define null-environment #<null-environment>)
(define interaction-environment #<interaction-environment>)
(define eval (with-default "eval" #<eval> (interaction-environment)))

(define (spread first rest)
  (if (null? rest) first (cons first (spread (car rest) (cdr rest)))))

(define (apply f first . rest) (#<apply> f (spread first rest)))

(define (map-one f items)
  (if (pair? items)
      (cons (f (car items)) (map-one f (cdr items)))
      (at-end "map" items '())))

(define (all-pairs? who lists)
  (cond ((null? lists) #t)
        ((pair? (car lists)) (all-pairs? who (cdr lists)))
        (else (at-end who (car lists) #f))))

(define (map-many f lists)
  (if (all-pairs? "map" lists)
      (cons (#<apply> f (map-one car lists)) (map-many f (map-one cdr lists)))
      '()))

(define map (#<with-binary> map-one (lambda (f items . more) (map-many f (cons items more)))))

(define (for-each-one f items)
  (cond ((pair? items) (f (car items)) (for-each-one f (cdr items)))
        (else (at-end "for-each" items (if #f #f)))))

(define (for-each-many f lists)
  (cond ((all-pairs? "for-each" lists)
         (#<apply> f (map-one car lists))
         (for-each-many f (map-one cdr lists)))))

(define for-each
  (#<with-binary> for-each-one (lambda (f items . more) (for-each-many f (cons items more)))))
