; `syntax-rules`: checks each rule, and compiles it for expand.mc.
;
; A compiled pattern or template has the shape of its text, with a slot for each identifier (but a
; literal in a pattern), and a repeat for each element that an ellipsis follows. A slot holds its
; part of the current expansion. No program runs during an expansion, so one set of slots is enough.

; `rules` lists (pattern template . slots).
record macro = literals rules definition_scope keyword

; `level` is a number of ellipses, or FALSE for an identifier that the template inserts.
record slot = identifier level feeder held queue

; In a pattern, each driver collects what its feeder held in each round. In a template, each driver
; holds the elements of what its feeder holds, one in each round.
record repeat = item drivers

registers variables   ; the slots of the rule, or FALSE while its pattern is being compiled
registers pending     ; the slots that an ellipsis further out would apply to
registers ellipsis    ; the identifier that was chosen for it, FALSE for `...`, NIL for none
constants ELLIPSIS

macro in_pattern() = variables == FALSE
macro letter(x, index) = char_at(x.spelling, index)
macro is_underscore(x) = size(x.spelling) == 1 and letter(x, 0) == '_'
macro is_dots(x) = size(x.spelling) == 3 and letter(x, 0) == letter(x, 1) == letter(x, 2) == '.'

; `rest` starts with the rule in hand.
macro bad_rule(format):
    message = format
    args = cons(rest.car, cons(name, NIL))
    goto fail_on_args

special #<syntax-rules>:
    ellipsis = FALSE
    if is_pair(rest) and is_symbol(rest.car):
        ellipsis = rest.car
        rest = rest.cdr
    if not is_pair(rest): bad_syntax()
    proc = macro(rest.car, NIL, env, FALSE)
    a = rest.car
check_literal:
    if is_pair(a) and is_symbol(a.car):
        a = a.cdr
        goto check_literal
    if a != NIL: bad_syntax()
    inits = NIL
next_rule:
    rest = rest.cdr
    if rest == NIL: goto rules_compiled
    expect_more(rest)
    if not (has_two(rest.car) and is_pair(rest.car.car)): fail("bad syntax in a rule: ~s", rest.car)
    variables = FALSE
    pending = NIL
    exp = rest.car.car.cdr
    call compile_whole
    push val
    variables = pending
    pending = NIL
    exp = rest.car.cdr.car
    call compile_whole
    if pending != NIL:
        name = pending.car.identifier
        bad_rule("bad syntax in the rule ~s: too few ellipses follow ~s")
    pop a
    inits = cons(cons(a, cons(val, variables)), inits)
    goto next_rule
rules_compiled:
    args = inits
    val = NIL
    call reverse_onto
    proc.rules = val
    give(proc)

compile_whole:
    call compile
    if val != ELLIPSIS: return
misplaced_ellipsis:
    bad_rule("bad syntax in the rule ~s: an ellipsis is out of place")

; Gives exp compiled, or ELLIPSIS.
compile:
    if is_symbol(exp): goto compile_name
    if is_vector(exp): goto compile_vector
    if not is_pair(exp): give(exp)
    args = NIL
; b is what was pending before the latest element.
compile_element:
    if not is_pair(exp): goto compile_tail
    push exp.cdr, args, b, pending
    exp = exp.car
    call compile
    pop c, b, args, exp
    if val == ELLIPSIS: goto compile_ellipsis
    b = c
    args = cons(val, args)
    goto compile_element
compile_tail:
    push args
    call compile_whole
    pop args
    goto reverse_onto

compile_vector:
    val = exp
    call elements
    exp = val
    call compile
    if not is_pair(val) and val != NIL: goto misplaced_ellipsis
    goto list_to_vector

compile_ellipsis:
    if args == NIL: goto compile_escape
    a = args
find_other_repeat:
    if in_pattern() and a != NIL:
        if is_repeat(a.car): goto misplaced_ellipsis
        a = a.cdr
        goto find_other_repeat
    val = repeat(args.car, NIL)
    args = cons(val, args.cdr)
    a = pending
    pending = b
    if a == b and not in_pattern():
        bad_rule("bad syntax in the rule ~s: an ellipsis has no variable to repeat")
; An ellipsis adds a level to a pattern's variables, and takes one from those in a template.
add_driver:
    if a == b: goto compile_element
    c = a.car
    a = a.cdr
    if in_pattern():
        c = slot(c.identifier, c.level + 1, c, NIL, NIL)
        pending = cons(c, pending)
    else:
        if c.level > fix(1):
            c.feeder = slot(c.identifier, c.level - 1, c.feeder, NIL, NIL)
            pending = cons(c.feeder, pending)
    val.drivers = cons(c, val.drivers)
    goto add_driver

; (... template) is the template, in which an ellipsis is an ordinary identifier.
compile_escape:
    if in_pattern() or not has_one(exp): goto misplaced_ellipsis
    push ellipsis
    ellipsis = NIL
    exp = exp.car
    call compile
    pop ellipsis
    return

compile_name:
    a = proc.literals
find_literal:
    if a != NIL and a.car != exp:
        a = a.cdr
        goto find_literal
    if a != NIL and in_pattern(): give(exp)
    if a != NIL: goto compile_variable
    if exp == ellipsis: give(ELLIPSIS)
    if ellipsis != FALSE or not is_dots(exp): goto compile_variable
    name = exp
    c = env
    call resolve
    if not is_binding(val): give(ELLIPSIS)
compile_variable:
    name = exp
    a = variables
    if in_pattern(): a = pending
find_variable:
    if a != NIL and a.car.identifier != name:
        a = a.cdr
        goto find_variable
    if in_pattern():
        if a != NIL and not is_underscore(name):
            bad_rule("bad syntax in the rule ~s: ~s is bound twice")
        pending = cons(slot(name, ZERO, FALSE, NIL, NIL), pending)
        give(pending.car)
    if a == NIL:
        variables = cons(slot(name, FALSE, FALSE, NIL, NIL), variables)
        give(variables.car)
    if a.car.level in (FALSE, ZERO): give(a.car)
    ; Each use has a slot of its own, since other ellipses may follow another use.
    pending = cons(slot(name, a.car.level, a.car, NIL, NIL), pending)
    give(pending.car)
