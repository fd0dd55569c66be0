; The macros that loop.scm uses.
(define-syntax while
  (syntax-rules () ((_ test body ...) (let loop () (if test (begin body ... (loop)))))))
(define-syntax swap! (syntax-rules () ((_ a b) (let ((t a)) (set! a b) (set! b t)))))
(define-syntax add! (syntax-rules () ((_ x n) (set! x (+ x n)))))
