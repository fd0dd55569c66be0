"""Source files, the mutators that find faults to plant in them, and the mutants that result."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from hashlib import blake2s
from itertools import takewhile
from operator import eq
from typing import Any, NamedTuple

from falderal_py.model.errors import FalderalError
from falderal_py.model.extensions import ExtensionPoint, Extensions
from falderal_py.model.text import clip

_SHOWN_WIDTH = 60
_SHOWN_CONTEXT = 25


class Fault(NamedTuple):
    """Replace `text[start:end]`. A mutator may give a plain tuple of these fields."""

    start: int
    end: int
    replacement: str
    # The name of the definition that it is in.
    place: str = ""
    # Another (start, end, replacement), which makes a program fail if it runs this code.
    tripwire: tuple[int, int, str] | None = None
    # Another, earlier in the text, which the mutant needs in order to build. It is not shown.
    extra: tuple[int, int, str] | None = None


class Mutator(NamedTuple):
    """Its name is the suffix of the files that it serves, without the dot."""

    faults: Callable[[str], Iterable[Any]]


MUTATORS = ExtensionPoint("mutator", Mutator, Mutator)


class SourceFile(NamedTuple):
    path: str
    # From the project's folder, if it is in there.
    name: str
    text: str

    @classmethod
    def at(cls, path: str, text: str, root: str) -> SourceFile:
        root = os.path.realpath(root)
        return cls(path, os.path.relpath(path, root) if is_within(path, root) else path, text)

    def line_at(self, offset: int) -> int:
        return self.text.count("\n", 0, offset) + 1

    def line_start(self, offset: int) -> int:
        return self.text.rfind("\n", 0, offset) + 1


class Mutant(NamedTuple):
    source: SourceFile
    fault: Fault
    # It stays the same until its line, a copy of that line or the name of its place is edited.
    id: str = ""

    @property
    def line(self) -> int:
        return self.source.line_at(self.fault.start)

    @property
    def place(self) -> tuple[str, str]:
        """The names of its file and of the definition that it is in."""
        return self.source.name, self.fault.place

    @property
    def column(self) -> int:
        return self.fault.start - self.source.line_start(self.fault.start) + 1

    @property
    def original(self) -> str:
        return self.source.text[self.fault.start : self.fault.end]

    @property
    def surroundings(self) -> tuple[str, str]:
        """What comes before it on its first line, and after it on its last."""
        source, fault = self.source, self.fault
        before = source.text[source.line_start(fault.start) : fault.start]
        return before, source.text[fault.end :].partition("\n")[0]

    @property
    def text(self) -> str:
        """The whole file, with the fault in it."""
        text, fault = self.source.text, self.fault
        for start, end, replacement in filter(None, (fault[:3], fault.extra)):
            text = text[:start] + replacement + text[end:]
        return text

    @property
    def change(self) -> str:
        """Before and after. A single word would be hard to find, so it comes with its line."""
        before, after = self.surroundings if len(self.original.split()) <= 1 else ("", "")
        old = _squeezed(before + self.original + after)
        new = _squeezed(before + self.fault.replacement + after)
        shared = sum(1 for _ in takewhile(bool, map(eq, old, new)))
        hidden = shared - _SHOWN_CONTEXT
        if hidden > 0 and max(len(old), len(new)) > _SHOWN_WIDTH:
            old, new = f"…{old[hidden:]}", f"…{new[hidden:]}"
        return f"{clip(old, _SHOWN_WIDTH)} → {clip(new, _SHOWN_WIDTH) or '(nothing)'}"


def is_within(path: str, folder: str) -> bool:
    return path == folder or path.startswith(os.path.join(folder, ""))


def mutants_of(source: SourceFile, extensions: Extensions) -> list[Mutant]:
    faults = {fault[:3]: fault for fault in _faults(source, extensions)}
    mutants = [Mutant(source, faults[key]) for key in sorted(faults)]
    return list(_identified(each for each in mutants if each.original != each.fault.replacement))


def _faults(source: SourceFile, extensions: Extensions) -> list[Fault]:
    suffix = os.path.splitext(source.path)[1][1:]
    if suffix not in extensions.names(MUTATORS):
        remedy = f'add "{suffix}" = "module:function" under [mutator] in falderal.toml'
        raise FalderalError(f'{source.name}: there is no mutator for ".{suffix}" files; {remedy}')
    mutator = extensions.find(MUTATORS, suffix)
    try:
        return [_checked(Fault(*each), source.text) for each in mutator.faults(source.text)]
    except FalderalError as error:
        raise FalderalError(f"{source.name}: {error}") from None
    except Exception as error:  # A user's mutator may have any fault.
        raise FalderalError(f'{source.name}: the mutator "{suffix}" failed: {error!r}') from None


def _checked(fault: Fault, text: str) -> Fault:
    tripwire = None if fault.tripwire is None else Fault(*fault.tripwire)
    for each in filter(None, (fault, tripwire)):
        if not (0 <= each.start <= each.end <= len(text) and isinstance(each.replacement, str)):
            raise ValueError(f"{each[:3]} is not a start, an end and a replacement")
    return fault._replace(tripwire=tripwire[:3] if tripwire else None)


def _identified(mutants: Iterable[Mutant]) -> Iterator[Mutant]:
    """Mutants of identical lines are told apart by their order.

    Their number is in the id too. Otherwise a new such line would take over the next one's mark.
    """
    keyed = [(_key(mutant), mutant) for mutant in mutants]
    totals = Counter(key for key, _ in keyed)
    seen: Counter[object] = Counter()
    for key, mutant in keyed:
        seen[key] += 1
        rank = (seen[key], totals[key]) if totals[key] > 1 else 1
        yield mutant._replace(id=digest((key, rank))[:8])


def _key(mutant: Mutant) -> tuple[str, ...]:
    source, fault = mutant.source, mutant.fault
    before, after = mutant.surroundings
    # Outside the project, the folder differs from one machine to the next.
    name = os.path.basename(source.name) if os.path.isabs(source.name) else source.name
    texts = (before, mutant.original, after, fault.replacement)
    return (name, fault.place, *map(_squeezed, texts))


def digest(value: object) -> str:
    return blake2s(ascii(value).encode(), digest_size=8).hexdigest()


def _squeezed(text: str) -> str:
    return " ".join(line.strip() for line in text.split("\n")).strip()
