;; Runs case after case in one Scheme process, for adapter.py.
;;
;; The value of this file is a procedure of the printer, a path and a profile's hooks. It
;; defines nothing at top level, where a case could see it. A case may assign to any standard
;; name, so once one has begun, use only the procedures that protocol.py captures, and only forms
;; that no Scheme expands at run time.
;;
;; A request, whose last three parts come from source.py, is
;;
;;     (TOKEN SENTINEL BODY-FILE INPUT-FILE (LAYER-FILE...) CONTAINED? DEFINES? (NAME...))
;;
;; and the answer, on standard output, is
;;
;;     TOKEN:begin: what it printed TOKEN:value: its value or error TOKEN:KIND:TOKEN:FATE:TOKEN:end:
;;
;; KIND is output, error or unprintable; FATE is clean if the process can take another case.

(lambda (print request-file top-level scratch evaluate bound? forget trap describe flush)

  (define (each action items)
    (if (pair? items)
        (begin (action (car items)) (each action (cdr items)))))

  (define (any? test items)
    (and (pair? items) (or (test (car items)) (any? test (cdr items)))))

  ;;; The standard procedures that a case gets from us

  ;; An ordinary value such as () cannot stand for "unspecified".
  (define unspecified
    (let next ((candidates (list (if #f #f) (newline) (lambda () #f))))
      (if (or (null? (car candidates)) (boolean? (car candidates)))
          (next (cdr candidates))
          (car candidates))))

  (define (printer write?)
    (lambda (value . port)
      (apply (lambda (port) (print value write? port))
             (if (null? port) (list (current-output-port)) port))
      unspecified))

  (define (silenced procedure)
    (lambda arguments
      (apply procedure arguments)
      unspecified))

  ;; Sample calls show which of the procedures that run for effect return something printable.
  (define (find-replacements)
    (let next ((calls (list (list 'for-each for-each car '((1)))
                            (list 'newline newline)
                            (list 'set-car! set-car! (list 1) 2)
                            (list 'set-cdr! set-cdr! (list 1) 2)
                            (list 'string-fill! string-fill! (make-string 1 #\a) #\b)
                            (list 'string-set! string-set! (make-string 1 #\a) 0 #\b)
                            (list 'vector-fill! vector-fill! (make-vector 1 1) 2)
                            (list 'vector-set! vector-set! (make-vector 1 1) 0 2)
                            (list 'write-char write-char #\newline))))
      (if (null? calls)
          (list (cons 'display (printer #f)) (cons 'write (printer #t)))
          (let ((name (caar calls)) (procedure (cadar calls)) (result unspecified))
            (attempt (lambda (fail) (set! result (apply procedure (cddar calls)))))
            (if (eq? result unspecified)
                (next (cdr calls))
                (cons (cons name (silenced procedure)) (next (cdr calls))))))))

  (define replacements '())

  (define (furnish environment)
    (each (lambda (entry)
            (let ((name (car entry)))
              (evaluate (list 'define name #f) environment)
              ((car (evaluate (list 'lambda '(value) (list 'set! name 'value)) environment))
               (cdr entry))))
          replacements)
    environment)

  ;;; Evaluating a body

  ;; Several Schemes give a definition or an assignment a value, such as the name.
  (define (statement? form)
    (and (pair? form)
         (if (eq? (car form) 'begin)
             (let last ((forms (cdr form)))
               (and (pair? forms)
                    (if (null? (cdr forms)) (statement? (car forms)) (last (cdr forms)))))
             (any? (lambda (keyword) (eq? keyword (car form))) '(define define-syntax set!)))))

  ;; Each form is read only when the one before it has run, as `load` does.
  (define (evaluate-forms next-form environment)
    (let next ((results '()))
      (let ((found (next-form)))
        (if found
            (let* ((silent? (statement? (car found)))
                   (results (evaluate (car found) environment)))
              (next (if silent? '() results)))
            results))))

  (define (stack layers program)
    (if (null? layers)
        program
        (list (car layers) (list 'quote (stack (cdr layers) program)))))

  ;; The body's file ends with a sentinel, since a reader may give up early without a word.
  (define (evaluate-body port sentinel layers environment fail)
    (define (next-form)
      (let ((form (read port)))
        (cond ((eq? form sentinel) #f)
              ((eof-object? form) (fail "the program ends too early"))
              (else (list form)))))
    (if (null? layers)
        (evaluate-forms next-form environment)
        (let ((found (next-form)))
          (if (and found (not (next-form)))
              (evaluate (stack layers (car found)) environment)
              (fail "a program for a tower is exactly one expression")))))

  (define (print-results results port)
    (each (lambda (value)
            (or (eq? value unspecified)
                (begin (print value #t port) (display "\n" port))))
          results))

  ;; Calls (action fail), and returns #f or a procedure that prints the first failure. That is
  ;; noted before leaving, since a `dynamic-wind` of the case could jump back in.
  (define (attempt action)
    (let ((failure #f))
      (call-with-current-continuation
       (lambda (leave)
         (define (fail report)
           (or failure (set! failure report))
           (leave #f))
         (trap (lambda (condition) (fail (lambda (port) (describe condition port))))
               (lambda ()
                 (action (lambda (text) (fail (lambda (port) (display text port)))))))))
      failure))

  (define (run-case body-file sentinel layers environment mark port)
    (let* ((source (open-input-file body-file))
           (results '())
           (failure
            (attempt
             (lambda (fail)
               (set! results (evaluate-body source sentinel layers environment fail))))))
      (mark "value")
      ;; A failure to print is no error of the case.
      (mark (cond ((attempt (lambda (fail)
                              (if failure (failure port) (print-results results port))))
                   "unprintable")
                  (failure "error")
                  (else "output")))
      (close-input-port source)))

  ;;; Serving

  ;; A name that is neither harmless nor free belongs to an extension, which may do anything.
  (define (serve token sentinel body-file input-file layer-files contained? defines? spellings)
    (let* ((port (current-output-port))
           ;; Read before the case begins, since a fault in a layer's text is no error of the case.
           (layers (map (lambda (file) (call-with-input-file file read)) layer-files))
           (names (map string->symbol spellings))
           (all-free? (lambda () (not (any? (lambda (name) (bound? name top-level)) names))))
           (contained? (and contained? (all-free?)))
           (environment (or (and contained? defines? scratch (furnish (scratch))) top-level)))
      (define (mark word)
        (each (lambda (text) (display text port)) (list token ":" word ":")))
      (with-input-from-file input-file
        (lambda ()
          (mark "begin")
          (run-case body-file sentinel layers environment mark port)))
      (if (and contained? defines?)
          (each forget names))
      (mark (if (and contained? (or (not defines?) (all-free?))) "clean" "spent"))
      (mark "end")
      (flush port)))

  (set! replacements (find-replacements))
  (furnish top-level)
  (let ((requests (open-input-file request-file)))
    (let next ()
      (let ((request (read requests)))
        (if (pair? request)
            (begin (apply serve request) (next)))))))
