"""Stand a tower of interpreters on any adapter, by handing it the whole tower as one expression."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

from falderal_adapters.adapter import Adapter, Context, Request, no_sessions
from falderal_adapters.outcome import Outcome, decode
from falderal_adapters.scheme.source import inspect
from falderal_adapters.scheme.tokens import UnknownNotation, Unreadable, split_forms


class Stacked(Adapter):
    """`layers` are the paths of the interpreters, bottom first."""

    def __init__(self, base: Adapter, layers: Sequence[str]) -> None:
        self._base = base
        self._layers = tuple(layers)

    @property
    def ignores_args(self) -> bool:
        return self._base.ignores_args

    def missing(self) -> str | None:
        return self._base.missing() or layer_fault(self._layers)

    def version(self) -> str:
        return self._base.version()

    def run(self, request: Request, context: Context) -> Outcome:
        if self._fault:
            return Outcome("unavailable", reason=self._fault)
        # A body with a stray parenthesis would get out of its quotation, and run on a lower layer.
        try:
            forms = split_forms(request.body)
        except Unreadable as error:
            return Outcome("error", str(error))
        except UnknownNotation as error:
            return Outcome("crash", reason=str(error))
        if len(forms) != 1:
            return Outcome("error", "a program for a tower is exactly one expression")
        expression = forms[0]
        for text in reversed(self._texts):
            expression = f"({text}(quote {expression}))"
        return self._base.run(request._replace(body=expression), context)

    def run_session(self, request: Request, context: Context) -> Outcome:
        return no_sessions("a tower takes one expression")

    def close(self) -> None:
        self._base.close()

    @cached_property
    def _fault(self) -> str | None:
        return layer_fault(self._layers)

    @cached_property
    def _texts(self) -> list[str]:
        return [read_layer(path) for path in self._layers]


def read_layer(path: str) -> str:
    """The text ends with a newline, in case its last line is a comment."""
    return decode(Path(path).read_bytes()).removeprefix("\ufeff") + "\n"


def layer_fault(paths: Sequence[str]) -> str | None:
    """Why one of these files cannot be a layer, if any."""
    for path in paths:
        try:
            source = inspect(read_layer(path))
        except OSError as error:
            return f"{path}: {error.strerror}"
        if source.fault:
            return f"{path}: {source.fault}"
        if source.forms not in (1, None):
            return f"{path}: an interpreter is one expression, not {source.forms}"
    return None
