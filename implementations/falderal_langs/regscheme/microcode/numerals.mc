; The part of the reader that makes integers of tokens.

counters radix exactness

macro is_digit(x) = '0' <= x <= '9'
macro lower(x) = x + 32 * ('A' <= x <= 'Z')

; Reads a sign and digits from index i of text, into n. Gives whether that is all there is.
read_integer:
    c = '+'
    if i + 1 < size(text) and char_at(text, i) in ('+', '-'):
        c = char_at(text, i)
        i += 1
    n = 0
    if i == size(text): give(FALSE)
read_digit:
    if i == size(text):
        if c == '-': n = -n
        give(TRUE)
    j = lower(char_at(text, i)) - 'a' + 10
    if j < 10: j = radix
    if is_digit(char_at(text, i)): j = char_at(text, i) - '0'
    if j >= radix: give(FALSE)
    ; Once n is out of range it only has to stay so.
    if n <= GREATEST_FIXNUM: n = n * radix + j
    i += 1
    goto read_digit

; Gives the integer or the symbol that text spells.
read_numeral_or_symbol:
    i = 0
    radix = 10
    call read_integer
    if val == FALSE: goto read_symbol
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

table RADIXES = 'b' 2 'o' 8 'd' 10 'x' 16

; Gives the integer that text spells after a #. It has a radix, an exactness, or one of each.
read_prefixed:
    radix = 0
    exactness = 0
    i = 0
read_prefix:
    if i == size(text): goto unknown_syntax
    c = lower(char_at(text, i))
    i += 1
    if c in ('e', 'i') and exactness == 0:
        exactness = c
        goto after_prefix
    j = RADIXES
find_radix:
    if word(j) == NIL or radix != 0: goto unknown_syntax
    j += 2
    if word(j - 2) != c: goto find_radix
    radix = int(word(j - 1))
after_prefix:
    if i < size(text) and char_at(text, i) == '#':
        i += 1
        goto read_prefix
    if radix == 0: radix = 10
    call read_integer
    if val == FALSE:
        if i == size(text) or char_at(text, i) not in ('.', '/', 'e'): goto unknown_syntax
    if val == FALSE or exactness == 'i': malformed(mark, "only integers are supported, not #~d")
    if not fits(n): malformed(mark, "integer overflow: #~d is too large")
    give(fix(n))
unknown_syntax:
    malformed(mark, "unknown syntax #~d")
