; Quotation, plain and with holes.

special #<quote>:
    if not has_one(rest): bad_syntax()
    val = rest.car
    if not is_generated(val): goto strip
    ; The copy without aliases is made once, so that it is one constant.
    if remembers(exp, #<quote>): give(memo(exp).cdr)
    call strip
    remember(exp, #<quote>, val)
    return

; Like `else`, these are known by their values.
special #<unquote>:
    fail("bad syntax: ~s is outside a quasiquote", exp)
special #<unquote-splicing>:
    fail("bad syntax: ~s is outside a quasiquote", exp)

macro may_be_keyword_form(x) = has_two(x) and is_symbol(x.car)

special #<quasiquote>:
    if not has_one(rest): bad_syntax()
    exp = rest.car
    b = ZERO

; Gives the value of the template exp, which is inside b more quasiquotes than unquotes.
quasi:
    val = exp
    if is_vector(exp): goto quasi_vector
    if not is_pair(exp): goto strip
    if not may_be_keyword_form(exp): goto quasi_list
    name = exp.car
    c = env
    call resolve
    a = val
    if is_symbol(a): val = a.value
    if is_binding(a): val = a.contents
    if val == #<quasiquote>: b += 1
    if val not in (#<unquote>, #<unquote-splicing>): goto quasi_list
    if b != ZERO:
        b -= 1
        goto quasi_list
    if val == #<unquote-splicing>:
        if next_label() != quasi_known: fail("bad syntax: ~s is not in a list or a vector", exp)
        pop c
        push quasi_splice
    exp = exp.cdr.car
    goto eval

; The values gather in args, which is never changed, so a continuation can return here again. `rest`
; tells whether they are for a vector, which has no tail to unquote.
quasi_list:
    rest = FALSE
    args = NIL
quasi_element:
    push env, b, rest, exp.cdr, args, quasi_known
    exp = exp.car
    goto quasi
quasi_known:
    pop args, exp, rest, b, env
    args = cons(val, args)
quasi_next:
    if is_pair(exp) and (rest == TRUE or not may_be_keyword_form(exp)): goto quasi_element
    push args
    call quasi
    pop args
    goto reverse_onto

; What is spliced last becomes the tail, as with `append`.
quasi_splice:
    pop args, exp, rest, b, env
    if exp == NIL and rest == FALSE: goto reverse_onto
    a = val
splice_element:
    if a == NIL: goto quasi_next
    if not is_pair(a): fail("unquote-splicing: expected a list, got ~s", val)
    args = cons(a.car, args)
    a = a.cdr
    goto splice_element

quasi_vector:
    call elements
    exp = val
    rest = TRUE
    args = NIL
    call quasi_next
    goto list_to_vector
