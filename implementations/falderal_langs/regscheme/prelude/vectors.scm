;;; Vectors

(define vector? #<vector?>)
(define vector-length #<vector-length>)
(define vector-ref #<vector-ref>)
(define vector-set! #<vector-set!>)

(define make-vector (with-default "make-vector" #<make-vector> 0))

(define (list->vector items)
  (define new (make-vector (or (count-pairs items items 0) (refuse "list->vector" "a list" items))))
  (fold "list->vector" (lambda (i item) (vector-set! new i item) (+ i 1)) 0 items)
  new)

(define (vector . items) (list->vector items))

(define (size-of who v) (if (vector? v) (vector-length v) (refuse who "a vector" v)))

(define (vector->list v)
  (do ((i (size-of "vector->list" v) (- i 1)) (items '() (cons (vector-ref v (- i 1)) items)))
      ((= i 0) items)))

(define (vector-fill! v item)
  (do ((i (size-of "vector-fill!" v) (- i 1)))
      ((= i 0))
    (vector-set! v (- i 1) item)))
