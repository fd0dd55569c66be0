"""Assembled microcode, and how a machine is wired to it."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Mapping, Sequence
from types import CellType, CodeType
from typing import Any, NamedTuple


class Microcode(NamedTuple):
    """What the assembler makes. Any number of machines can share it."""

    rom: Sequence[int]
    labels: Mapping[str, int]
    source: str
    module: CodeType

    def wire(
        self, memory: Sequence[int], inboxes: Sequence[deque[int]], ports: list[list[int]]
    ) -> tuple[list[Callable[[], int]], dict[str, CellType]]:
        """The ticks for one machine, and its registers by name."""
        namespace: dict[str, Any] = {"__builtins__": {}}
        exec(self.module, namespace)
        ticks, probe = namespace["wire"](memory, inboxes, ports)
        return ticks, dict(zip(probe.__code__.co_freevars, probe.__closure__, strict=True))
