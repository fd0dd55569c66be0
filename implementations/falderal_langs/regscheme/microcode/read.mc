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
macro is_digit(x) = '0' <= x <= '9'

macro peek():
    await NEEDS_INPUT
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

; Gives the next datum, or else CLOSE, DOT or END. It leaves an END in the buffer.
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
    if ch == '\'': goto read_quotation
    text = ch
    if ch < ' ': malformed(mark, "unexpected control character")
    malformed(mark, "unexpected character ~d")

read_quotation:
    push fix(mark)
    call read
    pop c
    mark = int(c)
    if val == END: unfinished(mark, "nothing follows this quote mark")
    if val in (CLOSE, DOT): malformed(mark, "nothing follows this quote mark")
    give(cons(quote, cons(val, NIL)))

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
    goto reverse_onto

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
    unfinished(int(stack.car), "this parenthesis is never closed")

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
    c = char_at(text, 0)
    if size(text) == 1 and c == '.': give(DOT)
    i = 0
    if size(text) > 1 and c in ('+', '-'): i = 1
    n = 0
read_digit:
    if i == size(text): goto finish_integer
    if not is_digit(char_at(text, i)): goto read_symbol
    ; Once n is out of range it only has to stay so.
    if n <= GREATEST_FIXNUM: n = n * 10 + char_at(text, i) - '0'
    i += 1
    goto read_digit
finish_integer:
    if c == '-': n = -n
    if not fits(n): malformed(mark, "integer overflow: ~d is too large")
    give(fix(n))

; 1.5, .5, 1/2 and 1e3 must not pass for symbols. 1+ may.
read_symbol:
    a = char_at(text, i)
    b = char_at(text, size(text) - 1)
    if i > 0 and is_digit(char_at(text, i - 1)):
        if a in ('.', '/', 'e') and (is_digit(b) or b == '.'): goto read_fraction
    if a == '.' and i + 1 < size(text) and is_digit(char_at(text, i + 1)): goto read_fraction
    goto intern
read_fraction:
    malformed(mark, "only integers are supported, not ~d")

read_hash:
    take_char()
    peek()
    if ch == '(': malformed(mark, "vectors are not supported")
    if ch in ('|', ';'): malformed(mark, "the only comment is from ; to the end of the line")
    if ch == '\\': goto read_character
    if ch == '<': goto read_primitive
    call read_token
    if size(text) == 1 and char_at(text, 0) in ('t', 'T'): give(TRUE)
    if size(text) == 1 and char_at(text, 0) in ('f', 'F'): give(FALSE)
    malformed(mark, "unknown syntax #~d")

read_character:
    take_char()
    peek()
    if ch == END: unfinished(mark, "a character must follow #\\")
    keep(ch)
    if is_delimiter(ch): give(ch)
    call read_token
    if size(text) == 1: give(char_at(text, 0))
    j = CHAR_NAMES
find_character:
    if word(j) == NIL: malformed(mark, "unknown character #\\~d")
    other = word(j + 1)
    call same_text
    if val == TRUE: give(word(j))
    j += 2
    goto find_character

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
