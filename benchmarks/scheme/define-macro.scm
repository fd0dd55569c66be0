; The macros that loop.scm uses, for TinyScheme, which has no syntax-rules.
(define-macro (while test . body) `(let loop () (if ,test (begin ,@body (loop)))))
(define-macro (swap! a b) `(let ((t ,a)) (set! ,a ,b) (set! ,b t)))
(define-macro (add! x n) `(set! ,x (+ ,x ,n)))
