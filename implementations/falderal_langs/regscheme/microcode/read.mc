; The reader: characters from the input buffer to data.

constants CLOSE DOT
counters ch     ; the next character, which has not been taken yet
counters mark   ; the place where the latest datum starts

; Each table alternates a character with the way it is spelt.
table CHAR_NAMES = ' ' "space" '\n' "newline" '\t' "tab" '\r' "return" '\0' "null"
table ESCAPES = '"' '"' '\\' '\\' '\n' 'n' '\t' 't' '\r' 'r'

; 160 is a no-break space, and 65279 a byte-order mark.
macro is_blank(x) = x == ' ' or '\t' <= x <= '\r' or x in (CHAR + 160, CHAR + 65279)
macro is_punctuation(x) = x in ('(', ')', '"', ';', '\'', '`', ',', '[', ']', '{', '}', '|')
macro is_delimiter(x) = x <= ' ' or x == END or is_punctuation(x) or is_blank(x)

macro peek():
    await shortage
    peek_char(ch)

; The characters of a token gather in args, last first, and n counts them.
macro keep(x):
    args = cons(x, args)
    n += 1
    take_char()

skip_line:
    peek()
    if ch in ('\n', '\r', END): return
    take_char()
    goto skip_line

; Gives the next datum, or END, which it leaves in the buffer.
read_datum:
    call read
    if val == CLOSE: malformed(mark, "unexpected closing parenthesis")
    if val == DOT: malformed(mark, "unexpected dot")
    return

; The same, but it may also give CLOSE or DOT.
read:
    peek()
    if is_blank(ch):
        take_char()
        goto read
    if ch == ';':
        push read
        goto skip_line
    mark = place
    if ch == END: give(END)
    args = NIL
    n = 0
    if not is_delimiter(ch): goto read_atom
    take_char()
    if ch == '(': goto read_list
    if ch == ')': give(CLOSE)
    if ch == '"': goto read_string
    val = quote
    if ch == '\'': goto read_quotation
    text = "quasiquote"
    if ch == '`': goto read_abbreviation
    if ch == ',': goto read_comma
    text = ch
    if ch < ' ': malformed(mark, "unexpected control character")
    malformed(mark, "unexpected character ~d")

read_comma:
    text = "unquote"
    peek()
    if ch == '@':
        take_char()
        text = "unquote-splicing"
read_abbreviation:
    call intern
read_quotation:
    push val, fix(mark)
    call read
    pop c, a
    mark = int(c)
    if val == END: unfinished(mark, "nothing follows this quote mark")
    if val in (CLOSE, DOT): malformed(mark, "nothing follows this quote mark")
    val = cons(a, cons(val, NIL))
make_form:
    if is_pair(val) and channel == TEXT: val = long_pair(val.car, val.cdr, FROM_TEXT, FALSE)
    return

; The elements gather in args, and go in front of the tail at the end. When there are none, the
; tail is all that is left, which is why ( . 2) reads as 2.
read_list:
    push fix(mark)
read_element:
    push args
    call read
    pop args
    if val == DOT: goto read_tail
    if val == END: goto unclosed_list
    if val != CLOSE:
        args = cons(val, args)
        goto read_element
    val = NIL
close_list:
    pop c
    mark = int(c)
    call reverse_onto
    goto make_form

read_tail:
    push args
    call read
    pop args
    if val == END: goto unclosed_list
    if val in (CLOSE, DOT): malformed(mark, "a datum must follow the dot")
    push args, val
    call read
    c = val
    pop val, args
    if c == CLOSE: goto close_list
    if c != END: malformed(mark, "only one datum may follow a dot")
unclosed_list:
    pop c
    unfinished(int(c), "this parenthesis is never closed")

read_vector:
    take_char()
    push fix(mark)
read_vector_element:
    push args
    call read
    pop args
    if val == END: goto unclosed_list
    if val == DOT: malformed(mark, "a vector cannot have a dot")
    if val != CLOSE:
        args = cons(val, args)
        goto read_vector_element
    val = NIL
    call reverse_onto
    pop c
    mark = int(c)
    goto list_to_vector

read_string:
    peek()
    if ch == END: unfinished(mark, "this string is never closed")
    if ch == '"':
        take_char()
        goto gather_string
    if ch != '\\':
        keep(ch)
        goto read_string
    take_char()
    peek()
    if ch == END: goto read_string
    i = ESCAPES
find_escape:
    if word(i) == NIL:
        text = ch
        malformed(place - 1, "unknown escape \\~d in a string")
    if word(i + 1) == ch:
        keep(word(i))
        goto read_string
    i += 2
    goto find_escape

; Adds the characters up to the next delimiter to the token, and makes it a string in text.
read_token:
    peek()
    if not is_delimiter(ch):
        keep(ch)
        goto read_token
finish_token:
    call gather_string
    text = val
    return

read_atom:
    if ch == '#': goto read_hash
    call read_token
    if size(text) == 1 and char_at(text, 0) == '.': give(DOT)
    goto read_numeral_or_symbol

read_hash:
    take_char()
    peek()
    if ch == '(': goto read_vector
    if ch in ('|', ';'): malformed(mark, "the only comment is from ; to the end of the line")
    if ch == '\\': goto read_character
    if ch == '<': goto read_primitive
    call read_token
    if size(text) == 1 and char_at(text, 0) in ('t', 'T'): give(TRUE)
    if size(text) == 1 and char_at(text, 0) in ('f', 'F'): give(FALSE)
    goto read_prefixed

read_character:
    take_char()
    peek()
    if ch == END: unfinished(mark, "a character must follow #\\")
    keep(ch)
    if is_delimiter(ch): give(ch)
    call read_token
    if size(text) == 1: give(char_at(text, 0))
    call copy_string
    call lower_string
    j = CHAR_NAMES
    a = text
    b = val
find_character:
    text = a
    if word(j) == NIL: malformed(mark, "unknown character #\\~d")
    text = b
    other = word(j + 1)
    call same_text
    if val == TRUE: give(word(j))
    j += 2
    goto find_character

; Puts the string in val in lower case.
lower_string:
    i = size(val)
lower_char:
    if i == 0: return
    i -= 1
    char_at(val, i) = lower(char_at(val, i))
    goto lower_char

read_primitive:
    take_char()
primitive_char:
    peek()
    if not is_delimiter(ch):
        keep(ch)
        goto primitive_char
    if n == 0 or args.car != '>': malformed(mark, "the name of a primitive must end in >")
    args = args.cdr
    n -= 1
    call finish_token
    j = PRIMITIVES
find_primitive:
    if word(j) == NIL: malformed(mark, "unknown primitive #<~d>")
    other = word(j).caption
    call same_text
    if val == TRUE: give(word(j))
    j += 1
    goto find_primitive
