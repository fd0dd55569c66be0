"""The register machine: its memory, registers and I/O buffers, and the loop that drives it."""

from __future__ import annotations

from array import array
from collections import deque
from functools import cache

from falderal_langs.errors import IncompleteError, LanguageError, Position
from falderal_langs.regscheme.cache import cached
from falderal_langs.regscheme.operations import DATA, HEADROOM, LINE, OUTPUT, REPORT, TEXT, Status
from falderal_langs.regscheme.program import Microcode
from falderal_langs.regscheme.values import END, NIL, PAYLOADS, Tag

_END = END - Tag.CHAR
# Both have 64 bits on most systems, and CPython stores into "L" faster.
_WORD = "L" if array("L").itemsize == 8 else "Q"

DEFAULT_HEAP = 1 << 18
SMALLEST_HEAP = 256

# A machine at rest: its registers, its count of ticks, and the live part of its heap.
Image = tuple[dict[str, int], int, bytes]


@cache
def _microcode() -> Microcode:
    return Microcode._make(cached("microcode", lambda: tuple(_assemble())))


def _assemble() -> Microcode:
    from falderal_langs.regscheme import sources

    return sources.microcode()


class _Switch:
    """A register that the client may set or clear between ticks."""

    def __set_name__(self, owner: type[Machine], name: str) -> None:
        self._name = name

    def __get__(self, machine: Machine, owner: type[Machine]) -> bool:
        return bool(machine._get(self._name))

    def __set__(self, machine: Machine, value: bool) -> None:
        machine._set(self._name, int(value))


class Machine:
    """A bare machine: it has the primitives, such as `#<+>`, and no top-level binding at all."""

    quote_in_full = _Switch()
    """Print `(quote x)` rather than `'x`."""

    portable = _Switch()
    """Print strings, characters and procedures as the harness has every Scheme print them."""

    read_only = _Switch()
    """Read each form, and evaluate none."""

    def __init__(self, heap_words: int = DEFAULT_HEAP) -> None:
        if not SMALLEST_HEAP <= heap_words <= PAYLOADS // 2:
            raise ValueError(f"the heap must have {SMALLEST_HEAP} to {PAYLOADS // 2} words")
        microcode = _microcode()
        self.ticks = 0
        """How many ticks have run."""
        self._memory = array(_WORD, [0]) * (len(microcode.rom) + heap_words)
        self._memory[: len(microcode.rom)] = array(_WORD, microcode.rom)
        self._inboxes = deque[int](), deque([_END])
        self._ports: list[list[int]] = [[], []]
        self._code, self._registers = microcode.wire(self._memory, self._inboxes, self._ports)
        self._pc = 0
        self._status = Status.NEEDS_INPUT
        self._fault: Exception | None = None
        for register in ("bottom", "free"):
            self._set(register, len(microcode.rom))
        self._set("top", len(self._memory))
        self._set("other_place", LINE + 1)
        self.abort()

    def feed(self, text: str) -> None:
        """Add to the program's text, which may be cut anywhere."""
        self._inboxes[TEXT].extend(map(ord, text))

    def end_input(self) -> None:
        """End the program's text. What is fed next is a new program, with the same top level."""
        self._inboxes[TEXT].append(_END)

    def feed_data(self, text: str, *, more: bool = False) -> None:
        """Add to what the program can read. Unless `more` is to come, the end of file follows."""
        data = self._inboxes[DATA]
        if data and data[-1] == _END:
            data.pop()
        data.extend(map(ord, text))
        if not more:
            data.append(_END)

    def drive(self, ticks: int) -> Status:
        """Run for at most this many ticks, from where the last call stopped."""
        allowed = range(1, ticks + 1)
        if self._fault:
            return Status.ERROR
        code, pc, used = self._code, self._pc, 0
        status, fault = Status.NEEDS_TICKS, None
        # This stays only if a KeyboardInterrupt leaves a tick half done.
        self._fault = RuntimeError("the machine was interrupted in the middle of a tick")
        try:
            for used in allowed:  # noqa: B007
                pc = code[pc]()
                if pc < 0:
                    pc, status = ~pc, Status(self._get("status"))
                    break
        except Exception as error:
            status, fault = Status.ERROR, error
        self.ticks += used
        self._pc, self._status, self._fault = pc, status, fault
        return status

    def take_output(self) -> str:
        """What the program has printed since the last call."""
        text = self._text(OUTPUT)
        self._ports[OUTPUT].clear()
        return text

    @property
    def value(self) -> str:
        """After DONE, the last form's value as `write` gives it, or "" if that is unspecified."""
        return self._text(REPORT) if self._status is Status.DONE else ""

    @property
    def error(self) -> Exception | None:
        """After ERROR, a LanguageError. Any other exception has broken the machine for good."""
        if self._fault or self._status is not Status.ERROR:
            return self._fault
        kind = IncompleteError if self._get("incomplete") else LanguageError
        return kind(self._text(REPORT), Position(*divmod(self._get("where"), LINE)))

    def collect_at_every_allocation(self) -> None:
        """From now on, collect garbage before each tick that allocates. This is for testing."""
        self._set("always_collect", 1)
        self._set("limit", 0)

    def abort(self) -> None:
        """Drop the work in hand and the unread text. The top level and the data stay."""
        self._status = Status.NEEDS_INPUT
        self._inboxes[TEXT].clear()
        restart = _microcode().labels["restart"]
        if self._get("collecting"):
            self._set("resume", restart)
        else:
            self._pc = restart

    def grow(self) -> None:
        """Double the heap. The machine never does so by itself."""
        if self.heap_words > PAYLOADS // 4:
            raise MemoryError("the heap has outgrown its addresses")
        # Both old halves become the new lower half, so this is safe even during a collection.
        self._memory.frombytes(bytes(self.heap_words * self._memory.itemsize))
        self._set("top", len(self._memory))
        if self._get("limit") and not self._get("collecting") and not self._get("always_collect"):
            self._set("limit", self._get("bottom") + self.heap_words // 2 - HEADROOM)

    def copy(self) -> Machine:
        """An independent machine in the same state."""
        twin = Machine(SMALLEST_HEAP)
        twin._memory[:] = self._memory
        for theirs, ours in zip(twin._inboxes, self._inboxes, strict=True):
            theirs.clear()
            theirs.extend(ours)
        twin._ports[:] = [list(port) for port in self._ports]
        for name in self._registers:
            twin._set(name, self._get(name))
        twin.ticks, twin._pc = self.ticks, self._pc
        twin._status, twin._fault = self._status, self._fault
        return twin

    @property
    def heap_words(self) -> int:
        """The size of the heap. Half of it is in use at a time."""
        return self._get("top") - self._get("bottom")

    @property
    def live_words(self) -> int:
        """How much the last collection kept."""
        return self._get("live")

    @property
    def collections(self) -> int:
        return self._get("collections")

    @property
    def stack_depth(self) -> int | None:
        """How many values are on the stack, or None while the collector is moving it."""
        if self._get("collecting"):
            return None
        depth, cell = 0, self._get("stack")
        while cell != NIL:
            depth, cell = depth + 1, self._memory[cell + 1]
        return depth

    def _text(self, port: int) -> str:
        return "".join(map(chr, self._ports[port]))

    def _get(self, register: str) -> int:
        word: int = self._registers[register].cell_contents
        return word

    def _set(self, register: str, word: int) -> None:
        self._registers[register].cell_contents = word


def save_image(machine: Machine) -> Image:
    """Drop the machine's work in hand, collect its garbage, and give what is left."""
    machine.abort()
    machine._set("limit", 0)
    while machine.drive(100_000) is Status.NEEDS_TICKS:
        pass
    registers = {name: machine._get(name) for name in machine._registers}
    live = machine._memory[registers["base"] : registers["free"]]
    return registers, machine.ticks, live.tobytes()


def load_image(image: Image) -> Machine:
    registers, ticks, live = image
    machine = Machine(registers["top"] - registers["bottom"])
    for name, word in registers.items():
        machine._set(name, word)
    machine._memory[registers["base"] : registers["free"]] = array(_WORD, live)
    machine.ticks = ticks
    return machine
