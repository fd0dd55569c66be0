; A few uses of macros, each evaluated 10,000 times.
(define-syntax while
  (syntax-rules () ((_ test body ...) (let loop () (if test (begin body ... (loop)))))))
(define-syntax swap! (syntax-rules () ((_ a b) (let ((t a)) (set! a b) (set! b t)))))
(define-syntax add! (syntax-rules () ((_ x n) (set! x (+ x n)))))
(define i 0)
(define a 0)
(define b 0)
(while (< i 10000) (swap! a b) (add! a i) (add! i 1))
(display (list a b))
