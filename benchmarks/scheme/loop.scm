; A few uses of macros, each evaluated 10,000 times.
(define i 0)
(define a 0)
(define b 0)
(while (< i 10000) (swap! a b) (add! a i) (add! i 1))
(display (list a b))
