; Continuations, multiple values, dynamic-wind and promises.

record continuation = frames extent

; A call of dynamic-wind whose body is running. `around` is the next one out, or NIL.
record wind = before after depth around
registers winds

; In val, this says that args lists the values, last first. Only these labels are ever given it.
constants SEVERAL
macro takes_several(x) = x in (receive_values, sequence_next, leave_wind, dropped, form_done)

primitive #<call/cc> 1:
    captures += 1
    args = cons(continuation(stack, winds), NIL)
    proc = a
    goto apply

; Gives the values in args to the continuation proc.
throw:
    if has_one(args): goto travel
    c = label_of(proc.frames)
    if not takes_several(c) or c == form_done and args != NIL: goto wrong_count
travel:
    if winds == proc.extent:
        stack = proc.frames
        goto give_values
    push proc, args
    a = winds
    b = proc.extent
    rest = NIL
; a becomes the innermost wind that both are in, and rest lists those to enter from there.
find_common_wind:
    if a == b: goto unwind
    if b == NIL or a != NIL and a.depth > b.depth:
        a = a.around
    else:
        rest = cons(b, rest)
        b = b.around
    goto find_common_wind
unwind:
    if winds == a: goto rewind
    push a, rest
    call exit_wind
    pop rest, a
    goto unwind
rewind:
    if rest == NIL:
        pop args, proc
        goto travel
    push rest
    proc = rest.car.before
    call call_for_effect
    pop rest
    winds = rest.car
    rest = rest.cdr
    goto rewind

exit_wind:
    proc = winds.after
    winds = winds.around
call_for_effect:
    args = NIL
    push dropped
    goto apply
dropped:
    return

primitive #<dynamic-wind> 3:
    expect_procedure(a)
    expect_procedure(b)
    expect_procedure(c)
    n = 0
    if winds != NIL: n = int(winds.depth)
    push b, wind(a, c, fix(n + 1), winds)
    proc = a
    call call_for_effect
    pop winds, proc
    args = NIL
    push leave_wind
    goto apply
leave_wind:
    push val, args
    call exit_wind
    pop args, val
    if val == SEVERAL: goto give_values
    return

; (#<values> list)
primitive #<values> 1:
    b = a
    call spread
give_values:
    if has_one(args): give(args.car)
    if takes_several(next_label()): give(SEVERAL)
    a = args
    call count_list
    fail("expected 1 value, got ~s", fix(n))

primitive #<call-with-values> 2:
    expect_procedure(a)
    expect_procedure(b)
    push b, receive_values
    proc = a
    args = NIL
    goto apply
receive_values:
    pop proc
    if val != SEVERAL: args = cons(val, NIL)
    goto apply

; `promised` is an expression until `promise_scope` is FALSE, and then its value.
record promise = promised promise_scope

special #<delay>:
    if not has_one(rest): bad_syntax()
    give(promise(rest.car, env))

primitive #<force> 1:
    if not is_promise(a): give(a)
    if a.promise_scope == FALSE: give(a.promised)
    push a
    exp = a.promised
    env = a.promise_scope
    call eval
    pop a
    ; The expression may have forced its own promise, and the first value stands.
    if a.promise_scope != FALSE:
        a.promised = val
        a.promise_scope = FALSE
    give(a.promised)
