;; The printer that replaces each Scheme's own on standard output, so that all give the same text.
;;
;; The value of this file takes a profile's `unpack` and gives (lambda (value write? port) ...).
;; Like driver.scm, it may use only the procedures that protocol.py captures.

(lambda (unpack)

  ;;; Numbers, strings and characters

  ;; Some Schemes leave out the zero of 0.5 and of 1.0.
  (define (print-number number port)
    (let next ((previous #\-) (chars (unpack (number->string number))))
      (if (if (null? chars)
              (char=? previous #\.)
              (and (char=? previous #\-) (char=? (car chars) #\.)))
          (write-char #\0 port))
      (if (pair? chars)
          (begin (write-char (car chars) port) (next (car chars) (cdr chars))))))

  (define (write-string text port)
    (write-char #\" port)
    (let next ((chars (unpack text)))
      (if (pair? chars)
          (let ((char (car chars)))
            (if (or (char=? char #\") (char=? char #\\))
                (write-char #\\ port))
            (write-char char port)
            (next (cdr chars)))))
    (write-char #\" port))

  (define character-names
    '((0 . "null") (7 . "alarm") (8 . "backspace") (9 . "tab") (10 . "newline") (13 . "return")
      (27 . "escape") (32 . "space") (127 . "delete")))

  (define (character-name code)
    (let next ((names character-names))
      (and (pair? names)
           (if (= code (car (car names))) (cdr (car names)) (next (cdr names))))))

  (define (control-code? code)
    (or (< code 32) (and (< 127 code) (< code 160))))

  (define (write-hex number port)
    (let ((digit (remainder number 16)))
      (if (< 15 number) (write-hex (quotient number 16) port))
      (write-char (integer->char (+ digit (if (< digit 10) 48 87))) port)))

  ;; Where a string is a sequence of bytes, `write-char` prints only the low byte of a character.
  (define strings-are-bytes? (= (string-length "λ") 2))

  (define (write-utf-8 code port)
    (define (write-bytes bits count first-byte)
      (if (< 1 count) (write-bytes (quotient bits 64) (- count 1) first-byte))
      (write-char (integer->char (if (< 1 count) (+ 128 (remainder bits 64)) (+ first-byte bits)))
                  port))
    (cond ((< code 2048) (write-bytes code 2 192))
          ((< code 65536) (write-bytes code 3 224))
          (else (write-bytes code 4 240))))

  (define (write-character char port)
    (let* ((code (char->integer char))
           (name (character-name code)))
      (display "#\\" port)
      (cond (name (display name port))
            ((control-code? code) (display "x" port) (write-hex code port))
            ((and strings-are-bytes? (< 127 code)) (write-utf-8 code port))
            (else (write-char char port)))))

  (define (print-atom value write? port)
    (cond ((symbol? value) (display (symbol->string value) port))
          ((null? value) (display "()" port))
          ((eq? value #t) (display "#t" port))
          ((eq? value #f) (display "#f" port))
          ((procedure? value) (display "#<procedure>" port))
          ((number? value) (print-number value port))
          ((eof-object? value) (display "#<eof>" port))
          ((not write?) (display value port))
          ((string? value) (write-string value port))
          ((char? value) (write-character value port))
          (else (write value port))))

  ;;; Finding cycles

  ;; The elements of a pair or a vector, as a list, or #f for any other value.
  (define (children value)
    (cond ((procedure? value) #f)
          ((pair? value) (list (car value) (cdr value)))
          ((vector? value) (unpack value))
          (else #f)))

  ;; Brent's algorithm along each path from the root, which is about as fast as printing.
  (define (circular? value)
    (let visit ((value value) (ancestor #f) (depth 1) (next-move 1))
      (let ((items (children value))
            (move? (= depth next-move)))
        (and (pair? items)
             (or (eq? value ancestor)
                 (let ((ancestor (if move? value ancestor))
                       (next-move (if move? (+ depth depth) next-move)))
                   (let next ((items items))
                     (if (null? (cdr items))
                         (visit (car items) ancestor (+ depth 1) next-move)
                         (or (visit (car items) ancestor (+ depth 1) next-move)
                             (next (cdr items)))))))))))

  ;; An entry (object . #f) for each object at which a cycle closes. R5RS has no hash tables, so
  ;; this takes quadratic time, and runs only on a value that is known to be circular.
  (define (find-labels value)
    (let visit ((value value) (ancestors '()) (labels '()))
      (let ((items (children value)))
        (cond ((or (not (pair? items)) (assq value labels)) labels)
              ((memq value ancestors) (cons (cons value #f) labels))
              (else
               (let next ((items items) (ancestors (cons value ancestors)) (labels labels))
                 (if (null? (cdr items))
                     (visit (car items) ancestors labels)
                     (next (cdr items) ancestors (visit (car items) ancestors labels)))))))))

  ;;; Pairs and vectors

  ;; A cycle is printed as in R7RS: #0=(a . #0#).
  (lambda (value write? port)
    (define labels (if (circular? value) (find-labels value) '()))
    (define labels-used 0)

    (define (label-of value)
      (and (pair? labels) (assq value labels)))

    (define (print-label label ending)
      (display "#" port)
      (display (cdr label) port)
      (display ending port))

    (define (print value)
      (let ((label (label-of value)))
        (cond ((not label) (print-contents value))
              ((cdr label) (print-label label "#"))
              (else
               (set-cdr! label labels-used)
               (set! labels-used (+ labels-used 1))
               (print-label label "=")
               (print-contents value)))))

    (define (print-contents value)
      (let ((items (children value)))
        (cond ((not items) (print-atom value write? port))
              ((pair? value) (print-list value))
              (else (display "#" port) (print items)))))

    (define (print-list pair)
      (display "(" port)
      (let next ((pair pair))
        (print (car pair))
        (cond ((null? (cdr pair)) #t)
              ((and (pair? (cdr pair)) (not (label-of (cdr pair))))
               (display " " port)
               (next (cdr pair)))
              (else
               (display " . " port)
               (print (cdr pair)))))
      (display ")" port))

    (print value)))
