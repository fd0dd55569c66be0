; Builds the top level of a bare machine, which has no binding at all, from the primitives.

;;; Special forms

(#<define> define #<define>)
(define quote #<quote>)
(define lambda #<lambda>)
(define set! #<set!>)
(define if #<if>)
(define cond #<cond>)
(define case #<case>)
(define else #<else>)
(define => #<=>>)
(define and #<and>)
(define or #<or>)
(define begin #<begin>)
(define let #<let>)
(define let* #<let*>)
(define letrec #<letrec>)

;;; Errors

(define (error message . irritants) (#<error> message irritants))

(define (refuse who expected value)
  (error (string-append who ": expected " expected ", got") value))

;;; Types and equality

(define null? #<null?>)
(define pair? #<pair?>)
(define symbol? #<symbol?>)
(define integer? #<integer?>)
(define number? #<integer?>)
(define char? #<char?>)
(define string? #<string?>)
(define procedure? #<procedure?>)

; Integers and characters are immediate, so eq? compares them by value.
(define eq? #<eq?>)
(define eqv? #<eq?>)

(define (not x) (eq? x #f))
(define (boolean? x) (or (eq? x #t) (eq? x #f)))

(define (equal? a b)
  (cond ((eq? a b) #t)
        ((pair? a) (and (pair? b) (equal? (car a) (car b)) (equal? (cdr a) (cdr b))))
        (else (and (string? a) (string? b) (string=? a b)))))

;;; Pairs and lists

(define cons #<cons>)
(define car #<car>)
(define cdr #<cdr>)
(define set-car! #<set-car!>)
(define set-cdr! #<set-cdr!>)

(define (caar x) (car (car x)))
(define (cadr x) (car (cdr x)))
(define (cdar x) (cdr (car x)))
(define (cddr x) (cdr (cdr x)))
(define (caaar x) (car (caar x)))
(define (caadr x) (car (cadr x)))
(define (cadar x) (car (cdar x)))
(define (caddr x) (car (cddr x)))
(define (cdaar x) (cdr (caar x)))
(define (cdadr x) (cdr (cadr x)))
(define (cddar x) (cdr (cdar x)))
(define (cdddr x) (cdr (cddr x)))
(define (caaaar x) (car (caaar x)))
(define (caaadr x) (car (caadr x)))
(define (caadar x) (car (cadar x)))
(define (caaddr x) (car (caddr x)))
(define (cadaar x) (car (cdaar x)))
(define (cadadr x) (car (cdadr x)))
(define (caddar x) (car (cddar x)))
(define (cadddr x) (car (cdddr x)))
(define (cdaaar x) (cdr (caaar x)))
(define (cdaadr x) (cdr (caadr x)))
(define (cdadar x) (cdr (cadar x)))
(define (cdaddr x) (cdr (caddr x)))
(define (cddaar x) (cdr (cdaar x)))
(define (cddadr x) (cdr (cdadr x)))
(define (cdddar x) (cdr (cddar x)))
(define (cddddr x) (cdr (cdddr x)))

(define (list . items) items)

; `fast` takes two steps to each of `slow`, and meets it again only in a circle.
(define (count-pairs fast slow n)
  (cond ((null? fast) n)
        ((not (pair? fast)) #f)
        ((null? (cdr fast)) (+ n 1))
        ((not (pair? (cdr fast))) #f)
        ((eq? (cdr (cdr fast)) (cdr slow)) #f)
        (else (count-pairs (cdr (cdr fast)) (cdr slow) (+ n 2)))))

(define (list? x) (integer? (count-pairs x x 0)))
(define (length items) (or (count-pairs items items 0) (refuse "length" "a list" items)))

; Gives `value` where a walk along a list has found no more pairs.
(define (at-end who tail value)
  (if (null? tail) value (refuse who "the end of a list" tail)))

(define (fold who combine total items)
  (if (pair? items)
      (fold who combine (combine total (car items)) (cdr items))
      (at-end who items total)))

(define (reverse items) (fold "reverse" (lambda (done item) (cons item done)) '() items))

(define (append-two front back)
  (if (pair? front)
      (cons (car front) (append-two (cdr front) back))
      (at-end "append" front back)))

(define (append-all lists)
  (cond ((null? lists) '())
        ((null? (cdr lists)) (car lists))
        (else (append-two (car lists) (append-all (cdr lists))))))

(define append (#<with-binary> append-two (lambda lists (append-all lists))))

(define (out-of-range who index) (error (string-append who ": index out of range:") index))

(define (drop who items n index)
  (cond ((= n 0) items)
        ((and (pair? items) (< 0 n)) (drop who (cdr items) (- n 1) index))
        (else (out-of-range who index))))

(define (list-tail items index) (drop "list-tail" items index index))

(define (list-ref items index)
  (define tail (drop "list-ref" items index index))
  (if (pair? tail) (car tail) (out-of-range "list-ref" index)))

(define (find-tail who same? x items)
  (cond ((not (pair? items)) (at-end who items #f))
        ((same? x (car items)) items)
        (else (find-tail who same? x (cdr items)))))

(define (memq x items) (find-tail "memq" eq? x items))
(define (memv x items) (find-tail "memv" eqv? x items))
(define (member x items) (find-tail "member" equal? x items))

(define (find-entry who same? key entries)
  (cond ((not (pair? entries)) (at-end who entries #f))
        ((not (pair? (car entries))) (refuse who "a pair" (car entries)))
        ((same? key (car (car entries))) (car entries))
        (else (find-entry who same? key (cdr entries)))))

(define (assq key entries) (find-entry "assq" eq? key entries))
(define (assv key entries) (find-entry "assv" eqv? key entries))
(define (assoc key entries) (find-entry "assoc" equal? key entries))

;;; Control

(define call-with-current-continuation #<call/cc>)
(define call/cc #<call/cc>)

(define (spread first rest)
  (if (null? rest) first (cons first (spread (car rest) (cdr rest)))))

(define (apply f first . rest) (#<apply> f (spread first rest)))

(define (map-one f items)
  (if (pair? items)
      (cons (f (car items)) (map-one f (cdr items)))
      (at-end "map" items '())))

(define (all-pairs? who lists)
  (cond ((null? lists) #t)
        ((pair? (car lists)) (all-pairs? who (cdr lists)))
        (else (at-end who (car lists) #f))))

(define (map-many f lists)
  (if (all-pairs? "map" lists)
      (cons (#<apply> f (map-one car lists)) (map-many f (map-one cdr lists)))
      '()))

(define map (#<with-binary> map-one (lambda (f items . more) (map-many f (cons items more)))))

(define (for-each-one f items)
  (cond ((pair? items) (f (car items)) (for-each-one f (cdr items)))
        (else (at-end "for-each" items (if #f #f)))))

(define (for-each-many f lists)
  (cond ((all-pairs? "for-each" lists)
         (#<apply> f (map-one car lists))
         (for-each-many f (map-one cdr lists)))))

(define for-each
  (#<with-binary> for-each-one (lambda (f items . more) (for-each-many f (cons items more)))))

;;; Integers

(define + (#<with-binary> #<+> (lambda ns (fold "+" #<+> 0 ns))))
(define * (#<with-binary> #<*> (lambda ns (fold "*" #<*> 1 ns))))
(define - (#<with-binary> #<-> (lambda (n . ns) (if (null? ns) (#<-> 0 n) (fold "-" #<-> n ns)))))
(define quotient #<quotient>)
(define remainder #<remainder>)

(define (modulo a b)
  (define r (remainder a b))
  (if (or (= r 0) (eq? (< r 0) (< b 0))) r (+ r b)))

; Compares every pair of neighbours, so that a wrong type is an error wherever it stands.
(define (chain holds? a rest result)
  (if (null? rest)
      result
      (chain holds? (car rest) (cdr rest) (and (holds? a (car rest)) result))))

(define (comparison holds?)
  (#<with-binary> holds? (lambda (a b . rest) (chain holds? a (cons b rest) #t))))

(define = (comparison #<=>))
(define < (comparison #<<>))
(define > (comparison (lambda (a b) (#<<> b a))))
(define <= (comparison (lambda (a b) (if (#<<> b a) #f #t))))
(define >= (comparison (lambda (a b) (if (#<<> a b) #f #t))))

(define (zero? n) (= n 0))
(define (positive? n) (< 0 n))
(define (negative? n) (< n 0))
(define (even? n) (= (remainder n 2) 0))
(define (odd? n) (not (even? n)))

(define (abs n) (if (< n 0) (- 0 n) n))
(define (max n . ns) (fold "max" (lambda (a b) (if (< a b) b a)) n (cons n ns)))
(define (min n . ns) (fold "min" (lambda (a b) (if (< b a) b a)) n (cons n ns)))

(define (gcd-two a b) (if (= b 0) a (gcd-two b (remainder a b))))
(define (gcd . ns) (abs (fold "gcd" gcd-two 0 ns)))
(define (lcm-two a b) (if (= b 0) 0 (abs (* (quotient a (gcd-two a b)) b))))
(define (lcm . ns) (fold "lcm" lcm-two 1 ns))

(define (expt base power)
  (cond ((< power 0) (refuse "expt" "a power of at least 0" power))
        ((= power 0) 1)
        ((odd? power) (* base (expt base (- power 1))))
        (else (expt (* base base) (quotient power 2)))))

;;; Characters

(define char->integer #<char->integer>)
(define integer->char #<integer->char>)

(define (by key holds?) (comparison (lambda (a b) (holds? (key a) (key b)))))

(define char=? (by char->integer =))
(define char<? (by char->integer <))
(define char>? (by char->integer >))
(define char<=? (by char->integer <=))
(define char>=? (by char->integer >=))

(define (within? low c high) (and (< (- low 1) (char->integer c)) (< (char->integer c) (+ high 1))))
(define (char-upper-case? c) (within? 65 c 90))
(define (char-lower-case? c) (within? 97 c 122))
(define (char-alphabetic? c) (or (char-lower-case? c) (char-upper-case? c)))
(define (char-numeric? c) (within? 48 c 57))
(define (char-whitespace? c) (or (eq? c #\space) (within? 9 c 13)))

(define (char-upcase c) (if (char-lower-case? c) (integer->char (- (char->integer c) 32)) c))
(define (char-downcase c) (if (char-upper-case? c) (integer->char (+ (char->integer c) 32)) c))
(define (folded-code c) (char->integer (char-downcase c)))

(define char-ci=? (by folded-code =))
(define char-ci<? (by folded-code <))
(define char-ci>? (by folded-code >))
(define char-ci<=? (by folded-code <=))
(define char-ci>=? (by folded-code >=))

;;; Strings and symbols

(define symbol->string #<symbol->string>)
(define string->symbol #<string->symbol>)
(define string-length #<string-length>)
(define string-ref #<string-ref>)
(define string-set! #<string-set!>)

(define make-string (#<with-binary> #<make-string> (lambda (n) (#<make-string> n #\space))))

(define (list->string chars)
  (define new (make-string (length chars)))
  (fold "list->string" (lambda (i c) (string-set! new i c) (+ i 1)) 0 chars)
  new)

(define (string . chars) (list->string chars))

(define (string->list text)
  (let loop ((i 0))
    (if (< i (string-length text)) (cons (string-ref text i) (loop (+ i 1))) '())))

; Gives the index in `to` after the last character copied.
(define (copy-chars! from start end to at)
  (cond ((= start end) at)
        (else (string-set! to at (string-ref from start))
              (copy-chars! from (+ start 1) end to (+ at 1)))))

(define (substring text start end)
  (if (not (<= 0 end (string-length text))) (out-of-range "substring" end))
  (if (not (<= 0 start end)) (out-of-range "substring" start))
  (let ((new (make-string (- end start))))
    (copy-chars! text start end new 0)
    new))

(define (string-copy text) (substring text 0 (string-length text)))

(define (string-append . texts)
  (define new (make-string (#<apply> + (map-one string-length texts))))
  (fold "string-append" (lambda (at text) (copy-chars! text 0 (string-length text) new at)) 0 texts)
  new)

(define (string-fill! text c)
  (let loop ((i 0))
    (cond ((< i (string-length text)) (string-set! text i c) (loop (+ i 1))))))

; Negative, zero or positive, as a comes before, with or after b from index i on.
(define (order code a b i)
  (cond ((or (= i (string-length a)) (= i (string-length b)))
         (- (string-length a) (string-length b)))
        ((= (code (string-ref a i)) (code (string-ref b i))) (order code a b (+ i 1)))
        (else (- (code (string-ref a i)) (code (string-ref b i))))))

(define (by-order code holds?) (comparison (lambda (a b) (holds? (order code a b 0) 0))))

(define string=? (by-order char->integer =))
(define string<? (by-order char->integer <))
(define string>? (by-order char->integer >))
(define string<=? (by-order char->integer <=))
(define string>=? (by-order char->integer >=))

(define string-ci=? (by-order folded-code =))
(define string-ci<? (by-order folded-code <))
(define string-ci>? (by-order folded-code >))
(define string-ci<=? (by-order folded-code <=))
(define string-ci>=? (by-order folded-code >=))

;;; Integers as text. Both directions count below zero, where there is one more fixnum.

(define digits "0123456789abcdef")

(define (with-radix who convert)
  (#<with-binary>
    (lambda (x radix)
      (if (<= 2 radix 16) (convert x radix) (refuse who "a radix from 2 to 16" radix)))
    (lambda (x) (convert x 10))))

(define (spell-integer n radix)
  (let loop ((below (if (< n 0) n (- 0 n))) (done '()))
    (define chars (cons (string-ref digits (- 0 (remainder below radix))) done))
    (cond ((<= below (- 0 radix)) (loop (quotient below radix) chars))
          (else (list->string (if (< n 0) (cons #\- chars) chars))))))

(define (digit-value c)
  (cond ((char-numeric? c) (- (char->integer c) 48))
        ((char-alphabetic? c) (- (folded-code c) 87))
        (else 16)))

(define (parse-integer text radix)
  (define chars (string->list text))
  (define sign (and (pair? chars) (memv (car chars) '(#\+ #\-)) (car chars)))
  (define values (map-one digit-value (if sign (cdr chars) chars)))
  (and (pair? values)
       (< (#<apply> max values) radix)
       (let ((below (fold "string->number" (lambda (n digit) (- (* n radix) digit)) 0 values)))
         (if (eq? sign #\-) below (- 0 below)))))

(define number->string (with-radix "number->string" spell-integer))
(define string->number (with-radix "string->number" parse-integer))

;;; Output

(define display #<display>)
(define write #<write>)
(define (newline) (display #\newline))
(define (write-char c) (if (char? c) (display c) (refuse "write-char" "a character" c)))

;;; The top level. A program may redefine any of these without changing the code above.

(#<export>
  define quote lambda set! if cond case else => and or begin let let* letrec
  error not eq? eqv? equal? boolean? null? pair? symbol? integer? number? char? string? procedure?
  cons car cdr set-car! set-cdr! caar cadr cdar cddr caaar caadr cadar caddr cdaar cdadr cddar
  cdddr caaaar caaadr caadar caaddr cadaar cadadr caddar cadddr cdaaar cdaadr cdadar cdaddr cddaar
  cddadr cdddar cddddr
  list list? length reverse append list-tail list-ref memq memv member assq assv assoc
  apply map for-each call-with-current-continuation call/cc
  + - * quotient remainder modulo = < > <= >= zero? positive? negative? even? odd? abs max min gcd
  lcm expt number->string string->number
  char->integer integer->char char-upcase char-downcase char-upper-case? char-lower-case?
  char-alphabetic? char-numeric? char-whitespace? char=? char<? char>? char<=? char>=? char-ci=?
  char-ci<? char-ci>? char-ci<=? char-ci>=?
  symbol->string string->symbol string make-string string-length string-ref string-set! substring
  string-append string-copy string-fill! string->list list->string string=? string<? string>?
  string<=? string>=? string-ci=? string-ci<? string-ci>? string-ci<=? string-ci>=?
  display write newline write-char)
