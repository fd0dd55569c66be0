; 4,095 uses of a macro, each expanded once: a balanced tree of lets that counts its leaves.
(define-syntax leaves
  (syntax-rules ()
    ((_) 1)
    ((_ level more ...) (let ((left (leaves more ...)) (right (leaves more ...))) (+ left right)))))
(display (leaves a b c d e f g h i j k))
