;;; Ports. There is one for input and one for output, and both stay open.

(define current-input-port #<current-input-port>)
(define current-output-port #<current-output-port>)
(define eof-object? #<eof-object?>)

(define (input-port? x) (eq? x (current-input-port)))
(define (output-port? x) (eq? x (current-output-port)))
(define (port? x) (or (input-port? x) (output-port? x)))

(define (check-input who port) (if (not (input-port? port)) (refuse who "an input port" port)))
(define (check-output who port) (if (not (output-port? port)) (refuse who "an output port" port)))

(define (close-input-port port) (check-input "close-input-port" port))
(define (close-output-port port) (check-output "close-output-port" port))

; The procedure `act` of no arguments, made to take an optional port.
(define (with-port who check act)
  (lambda ports
    (cond ((null? ports))
          ((null? (cdr ports)) (check who (car ports)))
          (else (refuse who "0 or 1 arguments" (length ports))))
    (act)))

(define read (with-port "read" check-input #<read>))
(define read-char (with-port "read-char" check-input #<read-char>))
(define peek-char (with-port "peek-char" check-input #<peek-char>))
(define char-ready? (with-port "char-ready?" check-input #<char-ready?>))
(define newline (with-port "newline" check-output (lambda () (#<display> #\newline))))

(define (printer who print)
  (lambda (x . ports)
    (cond ((null? ports))
          ((null? (cdr ports)) (check-output who (car ports)))
          (else (refuse who "1 or 2 arguments" (+ 1 (length ports)))))
    (print x)))

(define display (printer "display" #<display>))
(define write (printer "write" #<write>))
(define write-char
  (printer "write-char"
           (lambda (c) (if (char? c) (#<display> c) (refuse "write-char" "a character" c)))))
