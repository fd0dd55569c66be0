; The special forms that choose what to evaluate. Each finds the whole form in exp, and its operands
; in rest.

special #<begin>:
    if rest == NIL: give(UNSPECIFIED)
    goto sequence

special #<if>:
    if not is_pair(rest): bad_syntax()
    a = rest.cdr
    if not is_pair(a): bad_syntax()
    b = a.cdr
    if not (b == NIL or has_one(b)): bad_syntax()
    exp = rest.car
    rest = a
    evaluate(test_known, suspend_special)
    goto suspend_special
test_known:
    if val == FALSE:
        rest = rest.cdr
        if not is_pair(rest): give(UNSPECIFIED)
    exp = rest.car
    goto eval

; Evaluates the next operand of `and` or `or`, in tail position if it is the last.
macro next_test(known):
    expect_more(rest)
    exp = rest.car
    rest = rest.cdr
    if rest == NIL: goto eval
    evaluate(known, suspend_special)
    goto suspend_special

special #<and>:
    if rest == NIL: give(TRUE)
    val = TRUE
and_known:
    if val == FALSE: return
    next_test(and_known)

special #<or>:
    if rest == NIL: give(FALSE)
    val = FALSE
or_known:
    if val != FALSE: return
    next_test(or_known)

; `cond` and `case` know these by their values, so a binding hides them like any other keyword.
special #<else>:
    bad_syntax()
special #<=>>:
    bad_syntax()

macro bad_clause(clause):
    fail("bad syntax in a clause: ~s", clause)

macro next_clause():
    if rest == NIL: give(UNSPECIFIED)
    expect_more(rest)
    if not is_pair(rest.car): bad_clause(rest.car)
    exp = rest.car.car
    evaluate(clause_known, suspend_special)
    goto suspend_special

special #<cond>:
    if rest == NIL: bad_syntax()
    next_clause()
clause_known:
    exp = rest.car
    rest = rest.cdr
    if val == FALSE: next_clause()
    if not is_pair(exp): bad_clause(exp)
    if val == #<else> and (rest != NIL or exp.cdr == NIL): bad_clause(exp)
    rest = exp.cdr
    if rest == NIL: return
    expect_more(rest)
    a = val
    val = rest.car
    if is_pair(val): goto sequence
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
