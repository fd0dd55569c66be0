;; Runs case after case in one Scheme process, for adapter.py.
;;
;; The value of this file is a procedure of the printer, two paths and a profile's hooks. It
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
;; KIND is output, error or unprintable. FATE is clean if the process can take another case, and
;; else spent. Text after TOKEN:padding:, which may come before TOKEN:value:, means nothing.

(lambda (print request-file output-file
         top-level scratch evaluate bound? forget trap describe flush
         reopen prepare-port console?)

  (define console (current-output-port))

  (define (each action items)
    (if (pair? items)
        (begin (action (car items)) (each action (cdr items)))))

  (define (any? test items)
    (and (pair? items) (or (test (car items)) (any? test (cdr items)))))

  (define (member? item items)
    (any? (lambda (other) (eq? other item)) items))

  ;; Calls (action fail), and returns #f or a procedure that prints the first failure. The failure
  ;; is recorded before leaving, since a `dynamic-wind` of the case could jump back in.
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
      ;; A later entry of a session may resume the action, and must not find this failure.
      (let ((found failure))
        (set! failure #f)
        found)))

  ;;; The standard procedures that we replace

  ;; An ordinary value such as () cannot stand for "unspecified".
  (define unspecified
    (let next ((candidates (list (if #f #f) (newline) (lambda () #f))))
      (if (or (null? (car candidates)) (boolean? (car candidates)))
          (next (cdr candidates))
          (car candidates))))

  ;; Any other port gets the Scheme's own notation, since the program may read it back.
  (define (printing-to-console original write?)
    (lambda (value . rest)
      (if (if (null? rest)
              (console? (current-output-port))
              (and (null? (cdr rest)) (console? (car rest))))
          (print value write? console)
          (apply original value rest))
      unspecified))

  (define (returning-nothing procedure)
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
          (list (cons 'display (printing-to-console display #f))
                (cons 'write (printing-to-console write #t)))
          (let ((name (caar calls)) (procedure (cadar calls)) (result unspecified))
            (attempt (lambda (fail) (set! result (apply procedure (cddar calls)))))
            (if (eq? result unspecified)
                (next (cdr calls))
                (cons (cons name (returning-nothing procedure)) (next (cdr calls))))))))

  (define replacements '())

  (define (install-replacements environment)
    (each (lambda (entry)
            (let ((name (car entry)))
              (evaluate (list 'define name #f) environment)
              ((car (evaluate (list 'lambda '(value) (list 'set! name 'value)) environment))
               (cdr entry))))
          replacements)
    environment)

  ;;; Definitions and assignments, to which several Schemes give a value, such as the name

  (define (assignment? form)
    (and (pair? form) (pair? (cdr form)) (member? (car form) '(define define-syntax set!))))

  ;; The name that a form assigns to, or #f.
  (define (target form)
    (and (assignment? form)
         (let next ((head (car (cdr form))))
           (if (pair? head) (next (car head)) (and (symbol? head) head)))))

  (define (sequence? form)
    (and (pair? form) (eq? (car form) 'begin)))

  ;; The keywords of the forms whose value is not printed, until a body gives them a new meaning.
  (define silent-keywords '())

  ;; The samples assign to `write`, which is about to be replaced.
  (define (find-silent-keywords)
    (let next ((samples '((define write #f) (set! write #f))))
      (cond ((null? samples) '(begin define-syntax))
            ((any? (lambda (value) (not (eq? value unspecified)))
                   (evaluate (car samples) top-level))
             (cons (caar samples) (next (cdr samples))))
            (else (next (cdr samples))))))

  (define (without item items)
    (cond ((null? items) '())
          ((eq? item (car items)) (cdr items))
          (else (cons (car items) (without item (cdr items))))))

  ;; Calls (receive silent? keywords) with whether the form's value is not to be printed, and
  ;; with the keywords that keep their meaning after it.
  (define (classify form keywords receive)
    (if (and (sequence? form) (member? 'begin keywords))
        (let next ((forms (cdr form)) (silent? #f) (keywords keywords))
          (if (pair? forms)
              (classify (car forms) keywords
                        (lambda (silent? keywords) (next (cdr forms) silent? keywords)))
              (receive silent? keywords)))
        (let ((name (target form)))
          (receive (and name (member? (car form) keywords)) (without name keywords)))))

  ;;; Evaluating a body

  ;; Each form is read only when the one before it has run, as `load` does.
  (define (evaluate-forms next-form environment)
    (let next ((results '()) (keywords silent-keywords))
      (let ((found (next-form)))
        (if found
            (classify (car found) keywords
                      (lambda (silent? keywords)
                        (let ((results (evaluate (car found) environment)))
                          (next (if silent? '() results) keywords))))
            results))))

  (define (tower-expression layers program)
    (if (null? layers)
        program
        (list (car layers) (list 'quote (tower-expression (cdr layers) program)))))

  ;; The port to the current body. When an entry of a session resumes a continuation of an earlier
  ;; one, the earlier loop goes on with the later body, as in a REPL.
  (define source #f)

  ;; The body's file ends with a sentinel, since a reader may stop early without an error.
  (define (evaluate-body sentinel layers environment fail)
    (define (next-form)
      (let ((form (read source)))
        (cond ((eq? form sentinel) #f)
              ((eof-object? form) (fail "the program ends too early"))
              (else (list form)))))
    (if (null? layers)
        (evaluate-forms next-form environment)
        (let ((found (next-form)))
          (if (and found (not (next-form)))
              (evaluate (tower-expression layers (car found)) environment)
              (fail "a program for a tower is exactly one expression")))))

  ;;; Answering

  (define (print-results results port)
    (each (lambda (value)
            (or (eq? value unspecified)
                (begin (print value #t port) (display "\n" port))))
          results))

  (define (mark token word port)
    (each (lambda (text) (display text port)) (list token ":" word ":")))

  ;; A failure to print is no error of the case.
  (define (print-outcome token results failure port)
    (mark token "value" port)
    (mark token
          (cond ((attempt (lambda (fail) (if failure (failure port) (print-results results port))))
                 "unprintable")
                (failure "error")
                (else "output"))
          port))

  ;; A second port to standard output, or the first if this Scheme cannot open another.
  (define (open-second-console)
    (let ((port console))
      (if reopen (attempt (lambda (fail) (set! port (reopen output-file)))))
      port))

  ;; Sends what the case printed, unless it closed the console. The tests are for Schemes that
  ;; cannot catch an error, and the marker for those that flush by padding.
  (define (leave-console token answer-port)
    (prepare-port answer-port)
    (if (and (output-port? console) (console? console))
        (attempt (lambda (fail) (mark token "padding" console) (flush console)))))

  ;;; Serving

  (define (read-layer file)
    (call-with-input-file file (lambda (port) (prepare-port port) (read port))))

  (define (run-case token sentinel body-file layers environment answer-port)
    (set! source (open-input-file body-file))
    (let ((results '()))
      (prepare-port source)
      (prepare-port (current-input-port))
      (mark token "begin" console)
      (let ((failure
             (attempt
              (lambda (fail)
                (set! results (evaluate-body sentinel layers environment fail))))))
        (or (eq? answer-port console) (leave-console token answer-port))
        (print-outcome token results failure answer-port))
      (close-input-port source)))

  ;; A name that is neither harmless nor unbound belongs to an extension, which may do anything.
  (define (serve token sentinel body-file input-file layer-files contained? defines? spellings)
    (let* (;; Read before the case begins, since a fault in a layer's text is no error of the case.
           (layers (map read-layer layer-files))
           (names (map string->symbol spellings))
           (all-unbound? (lambda () (not (any? (lambda (name) (bound? name top-level)) names))))
           (contained? (and contained? (all-unbound?)))
           (temporary-definitions? (and contained? defines?))
           (environment (if (and temporary-definitions? scratch)
                            (install-replacements (scratch))
                            top-level))
           ;; A case that is not contained may close the console, and is the process's last.
           (answer-port (if contained? console (open-second-console))))
      (with-input-from-file input-file
        ;; The whole answer is sent from in here, since the case may have closed its input.
        (lambda ()
          (run-case token sentinel body-file layers environment answer-port)
          (if temporary-definitions? (each forget names))
          (mark token
                (if (and contained? (or (not defines?) (all-unbound?))) "clean" "spent")
                answer-port)
          (mark token "end" answer-port)
          (flush answer-port)))))

  (prepare-port console)
  (set! replacements (find-replacements))
  (set! silent-keywords (find-silent-keywords))
  (install-replacements top-level)
  (let ((requests (open-input-file request-file)))
    (let next ()
      (let ((request (read requests)))
        (if (pair? request)
            (begin (apply serve request) (next)))))))
