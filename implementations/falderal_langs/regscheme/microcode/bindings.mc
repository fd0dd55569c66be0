; The special forms that bind and assign. Each finds the whole form in exp, and its operands
; in rest.

counters serial   ; numbers each list of names, so that a repeat can be found in one pass

macro has_body(operands) = is_pair(operands) and is_pair(operands.cdr)

macro declare(variable):
    if not is_symbol(variable): fail("bad syntax: expected a name, got ~s", variable)
    if variable.local == fix(serial): fail("bad syntax: ~s is bound twice", variable)
    variable.local = fix(serial)

; A procedure or a macro is printed with the first name that it was defined as.
macro christen(value, variable):
    if is_closure(value) and value.title == FALSE: value.title = variable
    if is_macro(value) and value.keyword == FALSE: value.keyword = variable

special #<lambda>:
    if not has_body(rest): bad_syntax()
    serial += 1
    a = rest.car
    names = NIL
parameter:
    if is_pair(a):
        declare(a.car)
        names = cons(a.car, names)
        a = a.cdr
        goto parameter
    if a != NIL: declare(a)
    give(closure(names, a, rest.cdr, env, FALSE, FALSE))

; (define (f . parameters) . body) is (define f (lambda parameters . body)).
special #<define>:
    if has_body(rest) and is_pair(rest.car):
        a = cons(#<lambda>, cons(rest.car.cdr, rest.cdr))
        rest = cons(rest.car.car, cons(a, NIL))
    if not (has_two(rest) and is_symbol(rest.car)): bad_syntax()
    push env, rest.car
    exp = rest.cdr.car
    call eval
    pop name, env
    christen(val, name)
    if env == NIL:
        name.value = val
        give(UNSPECIFIED)
    name.local = TRUE
    if env.key == name:
        env.contents = val
    else:
        env.outer = binding(name, val, env.outer)
    give(UNSPECIFIED)

special #<set!>:
    if not (has_two(rest) and is_symbol(rest.car)): bad_syntax()
    exp = rest.cdr.car
    rest = rest.car
    evaluate(assign, suspend_special)
    goto suspend_special
assign:
    name = rest
    if name.local == FALSE and name.value != UNBOUND:
        name.value = val
        give(UNSPECIFIED)
    c = env
    a = val
    call resolve
    if is_binding(val):
        val.contents = a
        give(UNSPECIFIED)
    if val.value == UNBOUND: fail("unbound variable: ~s", name)
    val.value = a
    give(UNSPECIFIED)

; Splits rest, which should be (((name init) ...) . body), into names, inits and rest.
split_bindings:
    if not has_body(rest): bad_syntax()
    c = rest.car
    rest = rest.cdr
    ; a and b are the last pairs of two lists that start with a dummy.
    names = cons(FALSE, NIL)
    inits = cons(FALSE, NIL)
    a = names
    b = inits
split_binding:
    if c == NIL:
        names = names.cdr
        inits = inits.cdr
        return
    if not (is_pair(c) and has_two(c.car)): bad_syntax()
    a.cdr = cons(c.car.car, NIL)
    b.cdr = cons(c.car.cdr.car, NIL)
    a = a.cdr
    b = b.cdr
    c = c.cdr
    goto split_binding

; (let ((name init) ...) . body) is ((lambda (name ...) . body) init ...). A named let also binds
; that procedure, in a scope around its body. The form remembers the procedure, less its scope, and
; the inits. `proc` is the keyword's value meanwhile.
macro recall_let():
    proc = val
    if remembers(exp, proc):
        c = memo(exp).cdr
        goto enter_let

special #<let>:
    recall_let()
    name = FALSE
    if is_pair(rest) and is_symbol(rest.car):
        name = rest.car
        rest = rest.cdr
split_let:
    call split_bindings
make_let:
    rest = cons(names, rest)
    call #<lambda>
    val.scope = NIL
    val.title = name
    c = cons(val, inits)
    remember(exp, proc, c)
enter_let:
    a = c.car
    proc = closure(a.required, NIL, a.body, env, FALSE, a.title)
    if a.title != FALSE:
        a.title.local = TRUE
        proc.scope = binding(a.title, proc, env)
    rest = c.cdr
    args = NIL
    goto operands

; (do ((name init step) ...) (test . results) . body) is a named let, whose name is a new symbol
; that no program can spell:
;
;     (let f ((name init) ...) (if test (begin . results) (begin (begin . body) (f step ...))))
special #<do>:
    recall_let()
    if not (has_body(rest) and is_pair(rest.cdr.car)): bad_syntax()
    a = rest.car
    args = NIL
check_variable:
    if a != NIL:
        if not (is_pair(a) and has_two_or_three(a.car)): bad_syntax()
        args = cons(a.car, args)
        a = a.cdr
        goto check_variable
    names = NIL
    inits = NIL
    b = NIL
split_variable:
    if args != NIL:
        a = args.car
        args = args.cdr
        names = cons(a.car, names)
        inits = cons(a.cdr.car, inits)
        if a.cdr.cdr != NIL: a = a.cdr.cdr   ; with no step, the name stands for it
        b = cons(a.car, b)
        goto split_variable
    name = new_symbol("do", ZERO)
    b = cons(#<begin>, cons(cons(#<begin>, rest.cdr.cdr), cons(cons(name, b), NIL)))
    a = rest.cdr.car
    rest = cons(cons(#<if>, cons(a.car, cons(cons(#<begin>, a.cdr), cons(b, NIL)))), NIL)
    goto make_let

; (let* (first . others) . body) is (let (first) (let* others . body)).
special #<let*>:
    recall_let()
    name = FALSE
    if not has_body(rest) or rest.car == NIL or has_one(rest.car): goto split_let
    if not is_pair(rest.car): bad_syntax()
    a = long_pair(#<let*>, cons(rest.car.cdr, rest.cdr), FROM_MACRO, FALSE)
    rest = cons(cons(rest.car.car, NIL), cons(a, NIL))
    goto split_let

; Binds the names, evaluates all the inits, and only then assigns them.
special #<letrec>:
    call split_bindings
bind_recursively:
    serial += 1
letrec_name:
    if names != NIL:
        declare(names.car)
        env = binding(names.car, UNBOUND, env)
        names = names.cdr
        goto letrec_name
    push rest, env
    env = empty_scope(env)
    args = NIL
letrec_init:
    if inits == NIL: goto letrec_known
    push env, inits.cdr, args
    exp = inits.car
    call eval
    pop args, inits, env
    args = cons(val, args)
    goto letrec_init
letrec_known:
    pop c, rest
    env = empty_scope(c)
letrec_assign:
    if args == NIL: goto sequence
    christen(args.car, c.key)
    c.contents = args.car
    c = c.outer
    args = args.cdr
    goto letrec_assign
