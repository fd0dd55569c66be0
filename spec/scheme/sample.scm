; Read and loaded by the examples of Ports.md.
(define sample 6)
(set! sample (* sample 7))
