; The printer: the value in val to the current port.

counters quote_in_full
counters portable   ; use the notation that the harness gives every Scheme
counters escaping   ; whether this is `write` rather than `display`
counters budget     ; how many more values to print before "..."; below zero, it never runs out

table PORTABLE_NAMES = 0 "null" 7 "alarm" 8 "backspace" 9 "tab" 10 "newline" 13 "return" 27 "escape" 32 "space" 127 "delete"

; Only an error's message has a budget. It keeps our own notation, which tells more.
macro is_portable() = portable and budget < 0

macro spell(string):
    text = string
    goto print_text

macro print_titled(kind, symbol_or_false):
    text = kind
    val = symbol_or_false
    goto print_title

write:
    escaping = 1
    goto print
display:
    escaping = 0
print:
    if budget == 0: spell("...")
    budget -= 1
    if is_pair(val): goto print_list
    if is_fixnum(val): goto print_integer
    if is_symbol(val): spell(val.spelling)
    if is_string(val) and escaping: goto write_string
    if is_string(val): spell(val)
    if is_char(val): goto print_char
    if val == NIL: spell("()")
    if val == TRUE: spell("#t")
    if val == FALSE: spell("#f")
    if is_portable():
        if is_closure(val) or is_primitive(val) or is_continuation(val): spell("#<procedure>")
    if is_continuation(val): spell("#<continuation>")
    if is_vector(val): goto print_vector
    if is_promise(val): spell("#<promise>")
    if is_environment(val): spell("#<environment>")
    if val == INPUT_PORT: spell("#<input-port>")
    if val == OUTPUT_PORT: spell("#<output-port>")
    if val == EOF: spell("#<eof>")
    if is_closure(val): print_titled("#<procedure", val.title)
    if is_macro(val): print_titled("#<macro", val.keyword)
    if is_primitive(val): goto print_primitive
    spell("#<unspecified>")

print_text:
    i = 0
print_text_char:
    if i == size(text): return
    emit(char_at(text, i))
    i += 1
    goto print_text_char

print_list:
    if val.car == quote and has_two(val) and not quote_in_full:
        emit('\'')
        val = val.cdr.car
        goto print
    emit('(')
print_element:
    push val.cdr
    val = val.car
    call print
    pop val
    if val == NIL: spell(")")
    if budget == 0: spell(" ...)")
    emit(' ')
    if is_pair(val): goto print_element
    emit('.')
    emit(' ')
    call print
    spell(")")

print_vector:
    emit('#')
    emit('(')
    call elements
    if val == NIL: spell(")")
    goto print_element

print_integer:
    n = int(val)
    if n < 0:
        emit('-')
        n = -n
    j = 1
find_leading_digit:
    if j * 10 <= n:
        j = j * 10
        goto find_leading_digit
print_digit:
    emit('0' + n // j % 10)
    j = j // 10
    if j > 0: goto print_digit
    return

print_char:
    if not escaping: goto print_bare_char
    emit('#')
    emit('\\')
    n = val - CHAR
    j = CHAR_NAMES
    if is_portable(): j = PORTABLE_NAMES
find_char_name:
    if word(j) in (val, fix(n)): spell(word(j + 1))
    if word(j) != NIL:
        j += 2
        goto find_char_name
    if is_portable() and (n < 32 or 127 < n < 160): goto print_char_code
print_bare_char:
    emit(val)
    return

print_char_code:
    emit('x')
    if n >= 16: emit('0' + n // 16)
    if n % 16 < 10: emit('0' + n % 16)
    if n % 16 >= 10: emit('a' + n % 16 - 10)
    return

write_string:
    emit('"')
    i = 0
write_string_char:
    if i == size(val): spell("\"")
    c = char_at(val, i)
    i += 1
    j = ESCAPES
    if is_portable() and c not in ('"', '\\'):
        emit(c)
        goto write_string_char
write_escape:
    if word(j) == c:
        emit('\\')
        emit(word(j + 1))
        goto write_string_char
    if word(j) != NIL:
        j += 2
        goto write_escape
    emit(c)
    goto write_string_char

print_title:
    call print_text
    if val == FALSE: spell(">")
    emit(' ')
    text = val.spelling
    call print_text
    spell(">")

print_primitive:
    emit('#')
    emit('<')
    text = val.caption
    call print_text
    spell(">")
