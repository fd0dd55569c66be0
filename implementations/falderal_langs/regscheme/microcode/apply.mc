; Application: calls proc on args, a list that has the last argument first.

counters callee   ; the primitive that is running

; A primitive finds its arguments in a, b and c.
macro enter_binary():
    a = args.cdr.car
    b = args.car
    then = evaluated
    goto callee.entry

; Binds the next parameter in `names` to the next argument, or else starts the body.
macro bind_step():
    if names == NIL or rest == NIL:
        if names != rest: goto wrong_count
        rest = proc.body
        if rest.cdr != NIL: goto sequence
        exp = rest.car
        goto eval
    env = binding(names.car, rest.car, env)
    names = names.cdr
    rest = rest.cdr

apply:
    if not is_closure(proc): goto apply_primitive
    if proc.binary != FALSE and has_two(args):
        proc = proc.binary
        callee = proc
        if is_primitive(proc) and proc.arity == fix(2): enter_binary()
        goto apply
    env = proc.scope
    names = proc.required
    rest = args
    if proc.others != NIL: goto count_others
    if names == NIL: env = empty_scope(env)
    bind_step()
    bind_step()
bind:
    bind_step()
    bind_step()
    goto bind

; Walks a along the arguments, one step for each required parameter. What is left of it is as long
; as the rest list must be.
count_others:
    a = args
    b = names
    val = NIL
skip_required:
    if b != NIL:
        if a == NIL: goto wrong_count
        a = a.cdr
        b = b.cdr
        goto skip_required
gather_others:
    if a != NIL:
        val = cons(rest.car, val)
        rest = rest.cdr
        a = a.cdr
        goto gather_others
    env = binding(proc.others, val, env)
    goto bind

apply_primitive:
    if not is_primitive(proc): goto apply_continuation
    callee = proc
    if proc.arity == fix(2) and has_two(args): enter_binary()
    then = evaluated
    if proc.arity == fix(1) and has_one(args):
        a = args.car
        goto proc.entry
    if proc.arity == fix(3) and args != NIL and has_two(args.cdr):
        a = args.cdr.cdr.car
        b = args.cdr.car
        c = args.car
        goto proc.entry
    if proc.arity == fix(0) and args == NIL: goto proc.entry
    if proc.arity == SPECIAL: fail("a special form cannot be applied: ~s", proc)
    goto wrong_count

apply_continuation:
    if is_continuation(proc): goto throw
    fail("not a procedure: ~s", proc)

wrong_count:
    a = args
    call count_list
    args = cons(fix(n), NIL)
    message = "wrong number of arguments to ~s: expected ~s, got ~s"
    n = 1
    if is_primitive(proc): n = int(proc.arity)
    if not is_closure(proc): goto report_count
    if proc.others != NIL: message = "wrong number of arguments to ~s: expected at least ~s, got ~s"
    a = proc.required
    call count_list
report_count:
    args = cons(proc, cons(fix(n), args))
    goto fail_on_args

primitive #<apply> 2:
    call spread
    proc = a
    goto apply

; Puts the elements of the list b in args.
spread:
    args = NIL
    c = b
spread_next:
    if is_pair(c):
        args = cons(c.car, args)
        c = c.cdr
        goto spread_next
    if c != NIL: refuse("~d: expected a list, got ~s", b)
    return

; (#<with-binary> two any) is the closure `any`, except that `two` gets any two-argument call.
; It lets the prelude make + variadic without making (+ x 1) slow.
primitive #<with-binary> 2:
    expect_procedure(a)
    if not is_closure(b): refuse("~d: expected a lambda, got ~s", b)
    give(closure(b.required, b.others, b.body, b.scope, a, FALSE))
