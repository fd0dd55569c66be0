; The use of a macro: finds the first rule that matches exp, and evaluates its template.
;
; The form remembers its expansion. Whether a literal matches depends on the scope, and a macro may
; put one form into two scopes, so the form also remembers each such test, to repeat it.

registers checks   ; those tests, each (outcome literal . identifier)
registers retry    ; the stack to go back to when a rule does not match

macro reuse_if_checked():
    if checks == NIL:
        exp = memo(exp).cdr.car
        goto eval

expand:
    proc = val
    if not remembers(exp, proc): goto expand_afresh
    checks = memo(exp).cdr.cdr
    reuse_if_checked()
recheck:
    reuse_if_checked()
    a = checks.car.cdr.car
    b = checks.car.cdr.cdr
    call same_meaning
    if val == checks.car.car:
        checks = checks.cdr
        goto recheck

expand_afresh:
    checks = NIL
    retry = stack
    rest = proc.rules
try_rule:
    if rest == NIL: fail("bad syntax: no rule matches ~s", exp)
    a = rest.car.car
    b = exp.cdr
    call match
    retry = NIL
    b = rest.car.cdr.cdr
make_alias:
    if b != NIL and b.car.level == FALSE:
        name = b.car.identifier
        c = name
        if is_alias(name): c = plain(name)
        b.car.held = alias(name, proc.definition_scope, c)
        b = b.cdr
        goto make_alias
    a = rest.car.cdr.car
    call build
    remember(exp, proc, cons(val, checks))
    exp = val
    goto eval

mismatch:
    stack = retry
    rest = rest.cdr
    goto try_rule

; Gives whether the literal a, in the macro's scope, has the binding that b has in env.
same_meaning:
    name = a
    c = proc.definition_scope
    call resolve
    other = val
    name = b
    c = env
    call resolve
    give_truth(val == other)

; Matches b to the pattern a, and returns only if it fits.
match:
    if is_slot(a):
        a.held = b
        return
    if is_pair(a): goto match_pair
    if is_symbol(a): goto match_literal
    if a == b: return
    if is_vector(a) and is_vector(b): goto match_vector
    if not (is_string(a) and is_string(b)): goto mismatch
    text = a
    other = b
    call same_text
    if val == FALSE: goto mismatch
    return

match_pair:
    if is_repeat(a.car): goto match_repeat
    if not is_pair(b): goto mismatch
    push a.cdr, b.cdr
    a = a.car
    b = b.car
    call match
    pop b, a
    goto match

; An alias shares the very string that spells its original.
match_literal:
    if not is_symbol(b) or a.spelling != b.spelling: goto mismatch
    call same_meaning
    checks = cons(cons(val, cons(a, b)), checks)
    if val == FALSE: goto mismatch
    return

match_vector:
    val = a
    call elements
    a = val
    val = b
    call elements
    b = val
    goto match

; The repeat takes all the elements but one for each pattern after it. c runs that far ahead of b.
match_repeat:
    val = a.cdr
    c = b
    args = NIL
run_ahead:
    if is_pair(val):
        if not is_pair(c): goto mismatch
        val = val.cdr
        c = c.cdr
        goto run_ahead
take_element:
    if is_pair(c):
        args = cons(b.car, args)
        b = b.cdr
        c = c.cdr
        goto take_element
    push a.cdr, b
    a = a.car
    c = a.drivers
empty_driver:
    if c != NIL:
        c.car.held = NIL
        c = c.cdr
        goto empty_driver
; The last element is matched first, so that the drivers' lists come out in order.
match_round:
    if args == NIL:
        pop b, a
        goto match
    push a, args.cdr
    a = a.item
    b = args.car
    call match
    pop args, a
    c = a.drivers
collect_round:
    if c == NIL: goto match_round
    c.car.held = cons(c.car.feeder.held, c.car.held)
    c = c.cdr
    goto collect_round

; Gives the template a, filled in.
build:
    if is_slot(a): give(a.held)
    if is_vector(a): goto build_vector
    if not is_pair(a): give(a)
    args = NIL
build_next:
    push a.cdr
    a = a.car
    call build_element
    pop a
    if is_pair(a): goto build_next
    push args
    call build
    pop args
    goto generate_onto

build_vector:
    val = a
    call elements
    a = val
    call build
    goto generate_vector

; Adds to args whatever the element a of a template stands for.
build_element:
    if is_repeat(a): goto build_repeat
    push args
    call build
    pop args
    args = cons(val, args)
    return

build_repeat:
    c = a.drivers
load_driver:
    if c != NIL:
        c.car.queue = c.car.feeder.held
        c = c.cdr
        goto load_driver
; n counts the drivers that had an element left, and i those that had none.
build_round:
    c = a.drivers
    n = 0
    i = 0
advance_driver:
    if c != NIL:
        b = c.car
        c = c.cdr
        if b.queue == NIL:
            i += 1
        else:
            n += 1
            b.held = b.queue.car
            b.queue = b.queue.cdr
        goto advance_driver
    if n == 0: return
    if i > 0: fail("bad syntax: one ellipsis repeats lists of different lengths in ~s", exp)
    push a
    a = a.item
    call build_element
    pop a
    goto build_round

; A macro is a value, so the forms that bind keywords are those that bind variables, with a check.
primitive #<transformer> 1:
    if not (is_macro(a) or is_special(a)): fail("bad syntax: a keyword cannot stand for ~s", a)
    give(a)

macro checked(spec) = cons(#<transformer>, cons(spec, NIL))

special #<define-syntax>:
    if not (has_two(rest) and is_symbol(rest.car)): bad_syntax()
    rest = cons(rest.car, cons(checked(rest.cdr.car), NIL))
    goto #<define>

special #<let-syntax>:
    recall_let()
    call split_keywords
    name = FALSE
    goto make_let

special #<letrec-syntax>:
    call split_keywords
    goto bind_recursively

split_keywords:
    call split_bindings
    a = inits
check_keyword:
    if a == NIL: return
    a.car = checked(a.car)
    a = a.cdr
    goto check_keyword
