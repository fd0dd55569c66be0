; The primitive procedures on data. The number after each is its arity, and its arguments are in a,
; b and c. Whatever can be said in Scheme is left to the prelude.

; Equality and types

leaf #<eq?> 2:
    answer_truth(a == b)
leaf #<not> 1:
    answer_truth(a == FALSE)
leaf #<null?> 1:
    answer_truth(a == NIL)
leaf #<pair?> 1:
    answer_truth(is_pair(a))
leaf #<symbol?> 1:
    answer_truth(is_symbol(a))
leaf #<integer?> 1:
    answer_truth(is_fixnum(a))
leaf #<char?> 1:
    answer_truth(is_char(a))
leaf #<string?> 1:
    answer_truth(is_string(a))
leaf #<procedure?> 1:
    answer_truth(is_procedure(a))

macro expect_pair(x):
    if not is_pair(x): refuse("~d: expected a pair, got ~s", x)
macro expect_integer(x):
    if not is_fixnum(x): refuse("~d: expected an integer, got ~s", x)
macro expect_char(x):
    if not is_char(x): refuse("~d: expected a character, got ~s", x)
macro expect_string(x):
    if not is_string(x): refuse("~d: expected a string, got ~s", x)
macro expect_procedure(x):
    if not is_procedure(x): refuse("~d: expected a procedure, got ~s", x)
macro expect_length(x):
    expect_integer(x)
    if x < ZERO: refuse("~d: expected a length, got ~s", x)

; Pairs

leaf #<cons> 2:
    answer(cons(a, b))

leaf #<car> 1:
    expect_pair(a)
    answer(a.car)

leaf #<cdr> 1:
    expect_pair(a)
    answer(a.cdr)

leaf #<set-car!> 2:
    expect_pair(a)
    a.car = b
    answer(UNSPECIFIED)

leaf #<set-cdr!> 2:
    expect_pair(a)
    a.cdr = b
    answer(UNSPECIFIED)

; Integers

macro fits(integer) = LEAST_FIXNUM <= fix(integer) <= GREATEST_FIXNUM

macro expect_integers():
    expect_integer(a)
    expect_integer(b)

; Answers with a fixnum, unless it has gone out of range.
macro answer_fixnum(fixnum):
    n = fixnum
    if LEAST_FIXNUM <= n <= GREATEST_FIXNUM: answer(n)
    goto overflow

overflow:
    refuse("~d: integer overflow on~l", cons(a, cons(b, NIL)))

; Puts a / b in n, rounded toward zero.
macro divide():
    expect_integers()
    if b == ZERO: refuse("~d: division by zero", a)
    n = int(a) // int(b)
    if n < 0 and n * int(b) != int(a): n += 1

leaf #<+> 2:
    expect_integers()
    answer_fixnum(a + int(b))

leaf #<-> 2:
    expect_integers()
    answer_fixnum(a - int(b))

leaf #<*> 2:
    expect_integers()
    answer_fixnum(fix(int(a) * int(b)))

leaf #<quotient> 2:
    divide()
    answer_fixnum(fix(n))

leaf #<remainder> 2:
    divide()
    answer(a - n * int(b))

leaf #<=> 2:
    expect_integers()
    answer_truth(a == b)

leaf #<<> 2:
    expect_integers()
    answer_truth(a < b)

leaf #<>> 2:
    expect_integers()
    answer_truth(a > b)

leaf #<<=> 2:
    expect_integers()
    answer_truth(a <= b)

leaf #<>=> 2:
    expect_integers()
    answer_truth(a >= b)

; Characters, strings and symbols

leaf #<char->integer> 1:
    expect_char(a)
    answer(fix(a - CHAR))

; The surrogates, 55296 to 57343, are not characters.
leaf #<integer->char> 1:
    expect_integer(a)
    n = int(a)
    if not 0 <= n < END - CHAR or 55296 <= n <= 57343: refuse("~d: no character has the code ~s", a)
    answer(CHAR + n)

primitive #<make-string> 2:
    expect_length(a)
    expect_char(b)
    n = int(a)
    link = fill_string
    goto new_string
fill_string:
    if n == 0: return
    n -= 1
    char_at(val, n) = b
    goto fill_string

leaf #<string-length> 1:
    expect_string(a)
    answer(fix(size(a)))

macro expect_index():
    expect_string(a)
    expect_integer(b)
    if not 0 <= int(b) < size(a): refuse("~d: index out of range: ~s", b)

leaf #<string-ref> 2:
    expect_index()
    answer(char_at(a, int(b)))

primitive #<string-set!> 3:
    expect_index()
    expect_char(c)
    char_at(a, int(b)) = c
    give(UNSPECIFIED)

; Both copy, so that string-set! cannot reach a symbol's spelling.
primitive #<symbol->string> 1:
    if not is_symbol(a): refuse("~d: expected a symbol, got ~s", a)
    text = a.spelling
    goto copy_string

primitive #<string->symbol> 1:
    expect_string(a)
    text = a
    call copy_string
    text = val
    goto intern

; Errors

; (#<error> message list-of-irritants)
primitive #<error> 2:
    message = "~d~l"
    args = cons(a, cons(b, NIL))
    goto fail_on_args
