; The evaluator: gives the value of exp in env.
;
; Nothing is pushed for a call in tail position. Whoever needs env or a part of a form after
; `call eval` pushes it first. The shape of a form is checked as each part is used, since a program
; that has quoted a form can change it.

counters captures   ; how many continuations have been captured
constants HOLE      ; the cdr of a pair that waits for its value

; Puts the value of a variable in val, and goes to `then` without touching the stack.
macro look_up(variable, then):
    name = variable
    if name.local == FALSE:
        val = name.value
        if val != UNBOUND: goto then
    link = then
    c = env
    goto search

search:
    if c == NIL or name.local == FALSE:
        val = name.value
        if val != UNBOUND: goto link
        if not is_alias(name): fail("unbound variable: ~s", name)
        c = home(name)
        name = original(name)
        goto search
    if c.key != name:
        c = c.outer
        goto search
    val = c.contents
    if val == UNBOUND: fail("variable used before its value is known: ~s", name)
    goto link

; Keeps the rest of a form from running off the end of an improper list.
macro expect_more(forms):
    if not is_pair(forms): fail("bad syntax: a form must be a list, but this one ends in ~s", forms)

eval:
    if is_pair(exp): goto combination
    if is_symbol(exp): look_up(exp, evaluated)
    if exp == NIL: fail("bad syntax: ~s is an empty combination", exp)
    val = exp
    if is_vector(exp): goto strip
evaluated:
    return

; The operator's value decides whether this is a special form, so any keyword can be rebound.
combination:
    val = exp.car
    if is_symbol(val): look_up(val, operator_known)
    if is_primitive(val): goto operator_known
    push env, exp
    exp = val
    call eval
    pop exp, env
operator_known:
    rest = exp.cdr
    if is_special(val): goto val.entry
    if is_macro(val): goto expand
    proc = val
    args = NIL
    if rest == NIL: goto apply

; The values gather in args, which is never changed, so a continuation can return here again.
operand:
    expect_more(rest)
    exp = rest.car
    rest = rest.cdr
    if is_symbol(exp): look_up(exp, operand_known)
    val = exp
    if not (is_pair(exp) or is_vector(exp) or exp == NIL): goto operand_known
    if proc == #<cons> and rest == NIL and has_one(args): goto cons_first
    push env, rest, proc, args
    call eval
    pop args, proc, rest, env
operand_known:
    args = cons(val, args)
    if rest == NIL: goto apply
    goto operand

; Evaluates the forms in rest, of which there is at least one, and the last in tail position.
sequence:
    expect_more(rest)
    exp = rest.car
    if rest.cdr == NIL: goto eval
    push env, rest.cdr, sequence_next
    goto eval
sequence_next:
    pop rest, env
    goto sequence

; Tail recursion modulo cons. In (cons x (f ...)) the pair is made before the call, with a hole for
; its cdr, and a frame waits to fill the hole:
;
;     fill_hole, the last pair, the first pair, `captures` when the first was made
;
; If that frame is already on top of the stack, the new pair goes into its hole, and the stack does
; not grow.
;
; A continuation may share the frame. Its view of the list, from the first pair to its own last one,
; stays whole because a hole is filled only once, and because a list that was begun before a capture
; is never handed to the program: the program gets a copy.
cons_first:
    a = cons(args.car, HOLE)
    if stack.car == fill_hole and stack.cdr.car.cdr == HOLE:
        pop c, b
        b.cdr = a
    else:
        push fix(captures), a
    push a, fill_hole
    goto eval

fill_hole:
    pop b, a, c
    if c == fix(captures):
        b.cdr = val
        give(a)
    args = NIL
copy_pair:
    args = cons(a.car, args)
    if a == b: goto reverse_onto
    a = a.cdr
    goto copy_pair
