"""ALES code and machine states as text."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

from falderal_langs.ples import instructions as op
from falderal_langs.ples.instructions import Code
from falderal_langs.ples.machine import State
from falderal_langs.ples.notation import brief, show, view
from falderal_langs.ples.values import Environment, Value, make_list

_SHOWN = 4  # bindings, and frames, in a line of a trace


def _block(code: Code | None) -> Iterator[Code]:
    while code:
        yield code
        code = code.next


def _words(code: Code) -> list[Value]:
    """An instruction and its operands, as the description writes them."""
    match code.instruction:
        case op.CONSTANT:
            return [op.CONSTANT, "code" if type(code.operand) is Code else "data", code.operand]
        case op.BRANCH:
            return [op.BRANCH, *code.operand]
        case op.ENV_LOOKUP | op.ENV_ASSIGN | op.INVOKE:
            return [code.instruction, code.operand]
    return [code.instruction]


def as_list(program: Code) -> str:
    """The description's own notation: one nested list, with `jump` as a dotted tail."""

    def view_code(value: Value) -> str | tuple[Value, Value]:
        if type(value) is not Code:
            return view(value)
        return op.JUMP if value.instruction is op.JUMP else make_list(_words(value), value.next)

    return show(program, view_code)


class Listing:
    """A program as labelled blocks. A trace refers to code by the same labels."""

    def __init__(self, program: Code) -> None:
        self._labels: dict[Code, str] = {}
        pending = [program]
        while pending:
            start = pending.pop()
            self._labels[start] = f"L{len(self._labels)}"
            targets = [
                word for code in _block(start) for word in _words(code) if type(word) is Code
            ]
            pending += reversed(targets)

    def __str__(self) -> str:
        lines = []
        for start, label in self._labels.items():
            lines.append(f"{label}:")
            for code in _block(start):
                text = " ".join(show(word, self._view) for word in _words(code))
                lines.append(
                    f"    {text:<32} ; {code.position}" if code.position else f"    {text}"
                )
        return "\n".join(lines)

    def describe(self, state: State) -> str:
        instruction = " ".join(brief(word, self._view) for word in _words(state.code))
        bindings = (f"{name}={brief(value)}" for name, value in _bindings(state.environment))
        return (
            f"{instruction:<28} A={brief(state.accumulator, self._view)}"
            f"  S={brief(state.stack, self._view)}"
            f"  E={{{_first_few(bindings)}}}"
            f"  F=[{_first_few(self._return_addresses(state))}]"
        )

    def _return_addresses(self, state: State) -> Iterator[str]:
        frame = state.frame
        while frame:
            _, frame, (address, _) = frame
            yield show(address, self._view)

    def _view(self, value: Value) -> str | tuple[Value, Value]:
        if type(value) is Code:
            return self._labels.get(value, op.EXIT)
        if type(value) is tuple and len(value) == 3:
            return "#<environment>"
        return view(value)


def _bindings(environment: Environment) -> Iterator[tuple[str, Value]]:
    while environment:
        name, value, environment = environment
        yield name, value


def _first_few(texts: Iterator[str]) -> str:
    return " ".join([*islice(texts, _SHOWN), *("..." for _ in islice(texts, 1))])
