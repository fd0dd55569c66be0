; The registers and the data structures that the rest of the microcode shares.

; These hold tagged words. They are the collector's roots, with the machine's own `stack`.
registers exp env val      ; the expression in hand, its environment, and the latest value
registers proc args rest   ; a procedure, its arguments (last first), the rest of a form
registers name link        ; a variable, and the label to go to once it has been looked up
registers names inits      ; the two halves of a list of bindings
registers text other       ; strings
registers a b c            ; a primitive's arguments, and scratch

; These hold plain integers. None may hold a heap address across a tick that allocates.
counters i j n

constants UNSPECIFIED
constants UNBOUND   ; the value of a variable that has none, or none yet

; `value` is the top-level binding. `local` is FALSE until the symbol is first bound anywhere else,
; so most lookups of a top-level name search no environment. `standard` is the value that the symbol
; was exported with.
record symbol = value local spelling hash low high standard
macro new_symbol(string, code) = symbol(UNBOUND, FALSE, string, code, NIL, NIL, UNBOUND)

; An environment is a chain of bindings that ends in NIL, the top level. Every scope starts with a
; binding of its own, nameless if need be, so that an internal `define` has a place to go.
record binding = key contents outer
macro empty_scope(around) = binding(FALSE, FALSE, around)

; `required` lists the parameters, last first; `others` is the rest parameter or NIL. `binary` is
; FALSE, or a procedure that takes over any call with two arguments.
record closure = required others body scope binary title

; The assembler lays one of these out for each `primitive`, `leaf` and `special`, and lists them in
; the table PRIMITIVES. The arity of a special form is SPECIAL.
record primitive = caption arity entry is_leaf

macro size(string) = int(word(string - STRING))
macro char_at(string, index) = word(string + index + (1 - STRING))

macro is_special(x) = is_primitive(x) and x.arity == SPECIAL
macro is_builtin(x) = is_primitive(x) and x.arity != SPECIAL
macro is_procedure(x) = is_closure(x) or is_continuation(x) or is_builtin(x)

; Whether any value at all is a list of that many elements.
macro has_one(x) = is_pair(x) and x.cdr == NIL
macro has_two(x) = is_pair(x) and has_one(x.cdr)
macro has_two_or_three(x) = has_two(x) or is_pair(x) and has_two(x.cdr)

; Where `return` would go with that stack, and with the current one.
macro label_of(frames) = frames.car
macro next_label() = label_of(stack)

macro give(result):
    val = result
    return

macro give_truth(condition):
    if condition: give(TRUE)
    give(FALSE)

; A leaf is a primitive that leaves the stack alone, and every root but a, b, c and val. It ends
; with one of these.
macro answer(result):
    val = result
    goto then

macro answer_truth(condition):
    if condition: answer(TRUE)
    answer(FALSE)

; Puts the elements of args in front of val, in reverse order.
reverse_onto:
    if args == NIL: return
    val = cons(args.car, val)
    args = args.cdr
    goto reverse_onto

; Counts the elements of the list a into n.
count_list:
    n = 0
count_next:
    if a == NIL: return
    n += 1
    a = a.cdr
    goto count_next
