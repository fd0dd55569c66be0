;;; The top level. A program may redefine any of these without changing the prelude.

(#<export>
  define quote lambda set! if cond case else => and or begin let let* letrec do delay
  quasiquote unquote unquote-splicing define-syntax let-syntax letrec-syntax syntax-rules
  error not eq? eqv? equal? boolean? null? pair? symbol? integer? number? char? string? procedure?
  cons car cdr set-car! set-cdr! caar cadr cdar cddr caaar caadr cadar caddr cdaar cdadr cddar
  cdddr caaaar caaadr caadar caaddr cadaar cadadr caddar cadddr cdaaar cdaadr cdadar cdaddr cddaar
  cddadr cdddar cddddr
  list list? length reverse append list-tail list-ref memq memv member assq assv assoc
  apply map for-each call-with-current-continuation call/cc dynamic-wind values call-with-values
  force eval scheme-report-environment null-environment interaction-environment
  + - * / quotient remainder modulo = < > <= >= exact? inexact? zero? positive? negative? even? odd?
  abs max min gcd lcm expt sqrt number->string string->number rational? real? complex?
  floor ceiling truncate round inexact->exact numerator denominator rationalize
  char->integer integer->char char-upcase char-downcase char-upper-case? char-lower-case?
  char-alphabetic? char-numeric? char-whitespace? char=? char<? char>? char<=? char>=? char-ci=?
  char-ci<? char-ci>? char-ci<=? char-ci>=?
  symbol->string string->symbol string make-string string-length string-ref string-set! substring
  string-append string-copy string-fill! string->list list->string string=? string<? string>?
  string<=? string>=? string-ci=? string-ci<? string-ci>? string-ci<=? string-ci>=?
  vector? make-vector vector vector-length vector-ref vector-set! vector->list list->vector
  vector-fill!
  port? input-port? output-port? current-input-port current-output-port close-input-port
  close-output-port read read-char peek-char char-ready? eof-object?
  display write newline write-char)
