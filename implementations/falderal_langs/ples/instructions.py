"""ALES code: linked lists of the seventeen instructions."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from falderal_langs.errors import Position

# Plain strings that the machine compares by identity; an Enum's members are slower to reach.
ENV_LOOKUP = "env-lookup"  # operand: a symbol
ENV_ASSIGN = "env-assign"  # operand: a parameter tree
ENV_SWAP = "env-swap"
ENV_COPY = "env-copy"
FRAME_ENTER = "frame-enter"
FRAME_EXIT = "frame-exit"
FRAME_CONTINUATION = "frame-continuation"
FRAME_CLOSURE = "frame-closure"
FRAME_SELECT = "frame-select"
STACK_POP = "stack-pop"
STACK_PUSH = "stack-push"
STACK_SWAP = "stack-swap"
STACK_CONS = "stack-cons"
CONSTANT = "constant"  # operand: data, or code
INVOKE = "invoke"  # operand: a symbol
BRANCH = "branch"  # operand: the code for #true and the code for #false; ends its list
JUMP = "jump"  # ends its list

EXIT = "exit"
"""Not an instruction but the state in which the machine stops."""


@dataclass(slots=True, eq=False, repr=False)
class Code:
    """An instruction and all that follows it."""

    instruction: str
    next: Any = None
    """Code, or None after the end of a list."""
    operand: Any = None
    position: Position | None = None
    """Where the form is, for an instruction that can fail."""
