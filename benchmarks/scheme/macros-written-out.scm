; macros.scm with no macros, for TinyScheme, which has no syntax-rules.
(define i 0)
(define a 0)
(define b 0)
(let loop ()
  (if (< i 10000)
      (begin (let ((t a)) (set! a b) (set! b t)) (set! a (+ a i)) (set! i (+ i 1)) (loop))))
(display (list a b))
