; Strings, and the table that makes symbols of them.

registers symbols   ; a binary tree, in which the bits of a symbol's hash are the path to it
registers quote     ; the symbol that 'x stands for
counters digest path

; Allocates a block in val, in a tick that starts at `label`. Its fields must be filled before
; anything else is allocated, since the collector reads every word.
macro allocate_block(tag, fields, label):
    if free + fields > limit:
        need = fields
        collect_then(label)
    val = tag + free
    word(free) = fix(fields)
    free += fields + 1

; Allocates a string of n characters in val, and goes to link, which must fill it.
new_string:
    allocate_block(STRING, n, new_string)
    goto link

; Gives a copy of text.
copy_string:
    n = size(text)
    link = copy_char
    goto new_string
copy_char:
    if n == 0: return
    n -= 1
    char_at(val, n) = char_at(text, n)
    goto copy_char

; Gives a string of the n characters that args lists, last first.
gather_string:
    link = gather_char
    goto new_string
gather_char:
    if args == NIL: return
    n -= 1
    char_at(val, n) = args.car
    args = args.cdr
    goto gather_char

; Gives whether text and other have the same characters.
same_text:
    i = size(text)
    if i != size(other): give(FALSE)
same_char:
    if i == 0: give(TRUE)
    i -= 1
    if char_at(text, i) != char_at(other, i): give(FALSE)
    goto same_char

; Gives the symbol that is spelt as text, which must never change afterwards.
intern:
    i = size(text)
    digest = 0
hash_char:
    if i > 0:
        i -= 1
        digest = (digest * 8191 + char_at(text, i)) % 1073741789
        goto hash_char
    a = symbols
    b = NIL
    path = digest
visit_symbol:
    if a == NIL: goto add_symbol
    if a.hash != fix(digest): goto descend
    other = a.spelling
    call same_text
    if val == TRUE: give(a)
descend:
    b = a
    j = path % 2
    path = path // 2
    a = b.low
    if j == 1: a = b.high
    goto visit_symbol
add_symbol:
    val = new_symbol(text, fix(digest))
    if b == NIL:
        symbols = val
        return
    if j == 0: b.low = val
    if j == 1: b.high = val
    return

intern_quote:
    text = "quote"
    call intern
    quote = val
    return

; (#<export> name ...) starts a new top level, in which only these names are bound. Code that has
; been read keeps the old symbols, so nothing that is defined later can disturb it.
special #<export>:
    a = rest
check_export:
    if is_pair(a) and is_symbol(a.car):
        a = a.cdr
        goto check_export
    if a != NIL: bad_syntax()
    symbols = NIL
    call intern_quote
export_name:
    if rest == NIL: give(UNSPECIFIED)
    text = rest.car.spelling
    name = rest.car
    c = NIL
    call resolve
    call intern
    val.value = name.value
    val.standard = val.value
    rest = rest.cdr
    goto export_name
