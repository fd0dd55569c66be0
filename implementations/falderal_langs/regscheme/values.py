"""The format of a word: 64 bits that hold a tag and a payload.

A word with its top bit set is a fixnum, biased so that words order as their integers do. Any other
word is a tag plus a payload of 32 bits. Pointers have the lowest tags, so one comparison finds
them, and a pair has tag 0, so its word is its address. A label is the number of a tick. It
looks like an address among the constants, so the collector leaves it alone.
"""

from enum import IntEnum

PAYLOADS = 1 << 32


class Tag(IntEnum):
    PAIR = 0 * PAYLOADS
    # These point to a block: a fixnum that counts the fields, then the fields.
    STRING = 1 * PAYLOADS
    SYMBOL = 2 * PAYLOADS
    BINDING = 3 * PAYLOADS
    CLOSURE = 4 * PAYLOADS
    CONTINUATION = 5 * PAYLOADS
    PRIMITIVE = 6 * PAYLOADS
    VECTOR = 7 * PAYLOADS
    PROMISE = 8 * PAYLOADS
    WIND = 9 * PAYLOADS
    ENVIRONMENT = 10 * PAYLOADS
    MACRO = 11 * PAYLOADS
    SLOT = 12 * PAYLOADS
    REPEAT = 13 * PAYLOADS
    # These are immediate.
    CHAR = 16 * PAYLOADS
    CONSTANT = 17 * PAYLOADS
    # The collector leaves `MOVED + new pointer` in the first word of what it has copied.
    MOVED = 32 * PAYLOADS


IMMEDIATE = int(Tag.CHAR)
NIL = int(Tag.CONSTANT)
SPECIAL = NIL + 1  # the arity of a special form
FALSE, TRUE = NIL + 2, NIL + 3
END = Tag.CHAR + 0x110000  # follows the last character of a program, or of its data

LEAST_FIXNUM = 1 << 63
ZERO = LEAST_FIXNUM + (1 << 62)
GREATEST_FIXNUM = (1 << 64) - 1
