; Program text as data: forms that remember what they were rewritten to, and renamed identifiers.

; A form is a pair with two more words, which no program can see: its origin and its memo. No object
; starts with an origin, so the word after a pair tells whether it is a form. The first pair of each
; list in the program's text is a form, and so is every pair that a macro makes.
constants FROM_TEXT FROM_MACRO
macro origin(pair) = word(pair + 2)
macro is_form(pair) = origin(pair) in (FROM_TEXT, FROM_MACRO) and pair + 2 != free

; The memo is FALSE, or a pair of a keyword's value and what that keyword made of the form. It
; serves for as long as the form's operator has that value.
macro memo(form) = word(form + 3)
macro remembers(form, keyword) = is_form(form) and memo(form) != FALSE and memo(form).car == keyword
macro remember(form, keyword, outcome):
    if is_form(form): memo(form) = cons(keyword, outcome)

; An identifier that a macro inserts is an alias: a new symbol, in no table, for each expansion. So
; a binding of it captures nothing else. Where it has no binding, it means what its original does at
; home, the scope of the macro's definition. `plain` is the symbol that it is as quoted data.
macro alias(of, scope, root) = symbol(UNBOUND, FALSE, of.spelling, root, of, scope, UNBOUND)
macro is_alias(x) = is_symbol(x.hash)
macro plain(x) = x.hash
macro original(x) = x.low
macro home(x) = x.high

; Only what a macro has made can hold an alias.
macro is_generated_pair(x) = is_pair(x) and origin(x) == FROM_MACRO and x + 2 != free
macro is_generated(x) = is_generated_pair(x) or is_vector(x) and x.generated == TRUE

; Gives what `name` refers to in the scope c: a binding, or else a symbol of the top level.
resolve:
    if c == NIL or name.local == FALSE:
        if name.value != UNBOUND or not is_alias(name): give(name)
        c = home(name)
        name = original(name)
        goto resolve
    if c.key == name: give(c)
    c = c.outer
    goto resolve

; Gives val as data, with a plain symbol for each alias.
strip:
    if is_symbol(val) and is_alias(val): give(plain(val))
    if not is_generated(val): return
    if is_vector(val): goto strip_vector
    args = NIL
strip_element:
    push args, val.cdr
    val = val.car
    call strip
    pop a, args
    args = cons(val, args)
    val = a
    if is_generated_pair(val): goto strip_element
    push args
    call strip
    pop args
    goto reverse_onto
strip_vector:
    call elements
    call strip
    goto list_to_vector

; Like reverse_onto and list_to_vector, for what may hold an alias.
generate_onto:
    if args == NIL: return
    val = long_pair(args.car, val, FROM_MACRO, FALSE)
    args = args.cdr
    goto generate_onto

generate_vector:
    call list_to_vector
    val.generated = TRUE
    return
