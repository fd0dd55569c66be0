; The evaluator: gives the value of exp in env.
;
; Nothing is pushed for a call in tail position. Whoever needs env or a part of a form after
; `call eval` pushes it first. The shape of a form is checked as each part is used, since a program
; that has quoted a form can change it.
;
; A push is the dearest instruction, and most subexpressions need none: constants, variables, and
; leaf primitives applied to those. `evaluate` finds such a value in place, and leaves env, rest,
; proc and args alone. Only for anything else does it have its user push them.

counters then       ; the label that wants the value of exp
counters suspend    ; the label that pushes what `then` needs, and goes on with `combine`
counters captures   ; how many continuations have been captured
constants HOLE      ; the cdr of a pair that waits for its value

; Keeps the rest of a form from running off the end of an improper list.
macro expect_more(forms):
    if not is_pair(forms): fail("bad syntax: a form must be a list, but this one ends in ~s", forms)

; A variable, or a common constant. By the order of the tags, it is not a vector or ().
macro is_simple(x) = not is_pair(x) and (x < VECTOR or x > NIL or is_char(x))

; Goes to `known` with the value, or to `unknown`. Or it falls through, which stands for `unknown`.
macro evaluate(known, unknown):
    then = known
    if not is_pair(exp):
        if not is_symbol(exp): goto eval_constant
        look_up(exp, known)
    suspend = unknown
    name = exp.car
    if not is_symbol(name): goto other_operator
    val = name.value
    if val == UNBOUND or name.local != FALSE: goto find_operator
    try_leaf()

; val is the operator's value.
macro try_leaf():
    callee = val
    if is_closure(val): callee = val.binary
    if is_primitive(callee) and callee.is_leaf == TRUE: goto call_leaf

; The operator's value decides whether this is a special form, so any keyword can be rebound. It is
; in val, unless that is UNBOUND.
macro combine():
    enter_special()
    rest = exp.cdr
    if val == UNBOUND: goto eval_operator
    if is_macro(val): goto expand
    proc = val
    args = NIL
    next_operand()

macro enter_special():
    if is_special(val):
        rest = exp.cdr
        goto val.entry

macro next_operand():
    if not is_pair(rest): goto last_operand_known
    exp = rest.car
    rest = rest.cdr
    evaluate(operand_known, suspend_operand)
    goto suspend_operand

eval:
    evaluate(evaluated, operator_known)
    combine()
evaluated:
    return

eval_constant:
    if exp == NIL: fail("bad syntax: ~s is an empty combination", exp)
    val = exp
    if not is_generated(exp): goto then
    push proc, args, then
    call strip
    pop then, args, proc
    goto then

; Most operators that a macro inserts are aliases of a name that only the top level binds.
find_operator:
    if name.local == FALSE and is_alias(name) and original(name).local == FALSE:
        val = original(name).value
    if val == UNBOUND or name.local != FALSE: look_up(name, operator_found)
    try_leaf()
    if suspend == operator_known: enter_special()
    goto suspend
other_operator:
    val = name
    if is_primitive(val): goto operator_found
    val = UNBOUND
    goto suspend
operator_found:
    try_leaf()
    goto suspend

eval_operator:
    push env, exp
    exp = exp.car
    call eval
    pop exp, env
operator_known:
    combine()

; Puts the value of the simple expression in `target`, or else looks for it and goes to `label`.
macro fetch(target, label):
    if is_symbol(target):
        name = target
        c = env
        target = UNBOUND
        if c != NIL:
            if c.key == name:
                target = c.contents
            else:
                c = c.outer
                if c != NIL and c.key == name: target = c.contents
        if target == UNBOUND:
            link = label
            goto search

call_leaf:
    c = exp.cdr
    if not is_pair(c): goto suspend
    a = c.car
    c = c.cdr
    if not is_simple(a): goto suspend
    if c == NIL:
        if val != callee or callee.arity != fix(1): goto suspend
        fetch(a, only_found)
        goto callee.entry
    if not has_one(c) or callee.arity != fix(2): goto suspend
    b = c.car
    if not is_simple(b): goto suspend
    fetch(a, first_found)
    fetch(b, second_found)
    goto callee.entry
only_found:
    a = val
    goto callee.entry
first_found:
    a = val
    fetch(b, second_found)
    goto callee.entry
second_found:
    b = val
    goto callee.entry

; The values gather in args, which is never changed, so a continuation can return here again.
suspend_operand:
    if rest == NIL:
        if proc == #<cons> and has_one(args): goto cons_first
        push proc, args, resume_last_operand
    else:
        if args == NIL:
            push env, rest, proc, resume_first_operand
        else:
            push env, rest, proc, args, resume_operand
    combine()
resume_last_operand:
    pop args, proc
    args = cons(val, args)
    goto apply
resume_first_operand:
    pop proc, rest, env
    args = cons(val, NIL)
    next_operand()
resume_operand:
    pop args, proc, rest, env
operand_known:
    args = cons(val, args)
    if rest == NIL: goto apply
    next_operand()
operands:
    next_operand()
last_operand_known:
    if rest != NIL: expect_more(rest)
    goto apply

; For a special form, which needs env and rest again.
suspend_special:
    push env, rest, then, resume_special
    combine()
resume_special:
    pop then, rest, env
    goto then

; Evaluates the forms in rest, of which there is at least one, and the last in tail position.
sequence:
    expect_more(rest)
    exp = rest.car
    rest = rest.cdr
    if rest == NIL: goto eval
    evaluate(sequence, suspend_sequence)
suspend_sequence:
    push env, rest, sequence_next
    if is_macro(val): goto expand
    enter_special()
    goto operator_known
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
    goto operator_known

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
