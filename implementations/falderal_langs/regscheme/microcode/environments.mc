; `eval`, and the environments that it takes.
;
; There is one top level, in the symbols themselves. Any other environment is a list of aliases, one
; for each symbol that has been evaluated there, which start with their standard values.

record environment = offer aliases
constants EVERYTHING STANDARD KEYWORDS   ; what an environment offers

macro give_environment(kind):
    if a != fix(5): refuse("~d: expected the version 5, got ~s", a)
    give(environment(kind, NIL))

primitive #<scheme-report-environment> 1:
    give_environment(STANDARD)
primitive #<null-environment> 1:
    give_environment(KEYWORDS)
primitive #<interaction-environment> 0:
    give(environment(EVERYTHING, NIL))

primitive #<eval> 2:
    if not is_environment(b): refuse("~d: expected an environment, got ~s", b)
    val = a
    call adopt
    exp = val
    env = NIL
    goto eval

macro is_quotation(x) = has_two(x) and x.car == quote

; Gives the datum in val as a form of the environment b. It is a copy, so that what the form
; remembers stays true if the program changes the datum.
adopt:
    if is_symbol(val) and b.offer != EVERYTHING: goto adopt_symbol
    if is_vector(val): goto adopt_vector
    if not is_pair(val) or is_quotation(val) and b.offer == EVERYTHING: return
    push val
    args = NIL
adopt_element:
    push args, val.cdr
    val = val.car
    call adopt
    pop a, args
    args = cons(val, args)
    val = a
    if is_pair(val): goto adopt_element
    push args
    call adopt
    pop args
    call generate_onto
    pop a
    ; A quotation gives the very object that it was made with.
    if is_quotation(a): remember(val, #<quote>, a.cdr.car)
    return

adopt_vector:
    call elements
    call adopt
    goto generate_vector

adopt_symbol:
    name = val
    a = b.aliases
find_alias:
    if a != NIL:
        if plain(a.car) == name: give(a.car)
        a = a.cdr
        goto find_alias
    ; Its original has no binding, so the program's top level does not show through.
    c = new_symbol(name.spelling, ZERO)
    val = alias(c, NIL, name)
    if b.offer == STANDARD or is_special(name.standard): val.value = name.standard
    b.aliases = cons(val, b.aliases)
    return
