; The special forms that choose what to evaluate. Each finds the whole form in exp, and its operands
; in rest.

special #<begin>:
    if rest == NIL: give(UNSPECIFIED)
    goto sequence

special #<if>:
    if not has_two_or_three(rest): bad_syntax()
    push env, rest.cdr
    exp = rest.car
    call eval
    pop rest, env
    if val == FALSE:
        rest = rest.cdr
        if not is_pair(rest): give(UNSPECIFIED)
    exp = rest.car
    goto eval

; Evaluates the next operand of `and` or `or`, in tail position if it is the last.
macro next_test():
    expect_more(rest)
    exp = rest.car
    if rest.cdr == NIL: goto eval
    push env, rest.cdr
    call eval
    pop rest, env

special #<and>:
    if rest == NIL: give(TRUE)
    next_test()
    if val == FALSE: return
    goto #<and>

special #<or>:
    if rest == NIL: give(FALSE)
    next_test()
    if val != FALSE: return
    goto #<or>

; `cond` and `case` know these by their values, so a binding hides them like any other keyword.
special #<else>:
    bad_syntax()
special #<=>>:
    bad_syntax()

macro bad_clause(clause):
    fail("bad syntax in a clause: ~s", clause)

special #<cond>:
    if rest == NIL: bad_syntax()
cond_clause:
    if rest == NIL: give(UNSPECIFIED)
    expect_more(rest)
    if not is_pair(rest.car): bad_clause(rest.car)
    push env, rest.cdr, rest.car
    exp = rest.car.car
    call eval
    pop exp, rest, env
    if val == FALSE: goto cond_clause
    if val == #<else> and (rest != NIL or exp.cdr == NIL): bad_clause(exp)
    rest = exp.cdr
    if rest == NIL: return
    expect_more(rest)
    a = val
    val = rest.car
    if is_symbol(val): look_up(val, cond_body)
cond_body:
    if val != #<=>>: goto sequence
    if not has_two(rest): bad_clause(exp)
    push a
    exp = rest.cdr.car
    call eval
    pop a
    proc = val
    args = cons(a, NIL)
    goto apply

special #<case>:
    if not has_body(rest): bad_syntax()
    push env, rest.cdr
    exp = rest.car
    call eval
    pop rest, env
    a = val
case_clause:
    if rest == NIL: give(UNSPECIFIED)
    expect_more(rest)
    exp = rest.car
    rest = rest.cdr
    if not has_body(exp): bad_clause(exp)
    val = exp.car
    if is_symbol(val): look_up(val, case_else)
    if is_primitive(val): goto case_else
case_datum:
    if val == NIL: goto case_clause
    if not is_pair(val): bad_clause(exp)
    if val.car == a: goto case_body
    if is_symbol(val.car) and is_alias(val.car) and plain(val.car) == a: goto case_body
    val = val.cdr
    goto case_datum
case_else:
    if val != #<else> or rest != NIL: bad_clause(exp)
case_body:
    rest = exp.cdr
    goto sequence
