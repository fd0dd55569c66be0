"""The machine's instruction set, with the Python that carries out each operation.

No template loops or calls anything. So a tick, which is a straight run of them, takes bounded time.
"""

from enum import Enum

from falderal_langs.regscheme import values
from falderal_langs.regscheme.values import ZERO, Tag


class Status(Enum):
    """Why `Machine.drive` returned."""

    DONE = 0
    NEEDS_TICKS = 1
    NEEDS_INPUT = 2
    OUT_OF_MEMORY = 3
    ERROR = 4
    NEEDS_DATA = 5


# Input channels: the program's text, and the data that the program reads.
TEXT, DATA = range(2)

# Output ports: what the program prints, and the text of its last value or of its error.
OUTPUT, REPORT = range(2)

# Words kept free past `limit`, for one tick's allocations and the collector's copy of the roots.
HEADROOM = 64

# A place in the input is `line * LINE + column`.
LINE = 1 << 32

# The machine's own registers. The microcode declares the rest.
ROOTS = ["stack"]
COUNTERS = [
    "bottom",  # the heap is the memory from `bottom` to `top`; constants lie below it
    "top",
    "free",  # the next word to allocate
    "limit",  # a tick that allocates first traps to `collect` if `free` is past this
    "resume",  # the label of the tick that trapped
    "collecting",  # set by the trap
    "status",
    "channel",
    "place",  # of the channel's next character
    "other_place",  # and of the other channel's
    "port",
]

CONSTANTS = {
    **{tag.name: tag.value for tag in Tag},
    **{status.name: status.value for status in Status},
    "IMMEDIATE": values.IMMEDIATE,
    "NIL": values.NIL,
    "SPECIAL": values.SPECIAL,
    "FALSE": values.FALSE,
    "TRUE": values.TRUE,
    "END": values.END,
    "ZERO": ZERO,
    "LEAST_FIXNUM": values.LEAST_FIXNUM,
    "GREATEST_FIXNUM": values.GREATEST_FIXNUM,
    "PAYLOADS": values.PAYLOADS,
    "HEADROOM": HEADROOM,
    "LINE": LINE,
    "TEXT": TEXT,
    "DATA": DATA,
    "OUTPUT": OUTPUT,
    "REPORT": REPORT,
}

OPERATORS = frozenset("+ - * // % == != < <= > >= and or not in".split())  # noqa: SIM905

FIELDS = {"car": "memory[{0}]", "cdr": "memory[{0} + 1]"}

# Operations that allocate an object with no header, and how many words each takes.
PAIRS = {"cons": 2, "long_pair": 4}

# Operations on one word.
EXPRESSIONS = {
    "word": "memory[{0}]",
    "has_char": "(not not inboxes[{0}])",
    "fix": f"({{0}} + {ZERO})",
    "int": f"({{0}} - {ZERO})",
    "is_fixnum": f"({{0}} >= {values.LEAST_FIXNUM})",
    **{
        f"is_{tag.name.lower()}": f"({tag.value} <= {{0}} < {tag + values.PAYLOADS})" for tag in Tag
    },
    "is_pair": f"({{0}} < {values.PAYLOADS})",
}

# Operations on the I/O buffers.
EFFECTS = {
    "peek_char": [f"{{0}} = inboxes[channel][0] + {Tag.CHAR.value}"],
    "take_char": [
        f"if inboxes[channel][0] == {values.END - Tag.CHAR}: place = {LINE + 1}",
        f"elif inboxes[channel][0] == 10: place += {LINE + 1} - place % {LINE}",
        "else: place += 1",
        "del inboxes[channel][0]",
    ],
    "emit": [f"ports[port] += ({{0}} - {Tag.CHAR.value},)"],
    "clear_port": ["del ports[port][:]"],
}
