"""Keep the faults of a user's adapter from passing a case, or from ending the run."""

from __future__ import annotations

import traceback
import warnings
from collections.abc import Callable
from typing import get_args

from falderal_adapters.adapter import Adapter, Cancelled, Context, Request
from falderal_adapters.kind import AdapterKind, Definition
from falderal_adapters.outcome import Kind, Outcome, tidy


def guard(kind: AdapterKind) -> AdapterKind:
    def make(definition: Definition) -> Adapter:
        try:
            adapter = kind.make(definition)
        except ValueError:
            raise
        except (Exception, SystemExit) as error:
            raise ValueError(f"its adapter could not be made: {error!r}") from None
        if not isinstance(adapter, Adapter):
            raise ValueError(f"make returned {type(adapter).__name__}, not a falderal_py.Adapter")
        return Guarded(adapter)

    return kind._replace(make=make)


class Guarded(Adapter):
    def __init__(self, inner: Adapter) -> None:
        self._inner = inner

    @property
    def ignores_args(self) -> bool:
        return self._inner.ignores_args

    def missing(self) -> str | None:
        """A fault here is no reason to be absent, which could excuse every case."""
        return self._or_warn(self._inner.missing) or None

    def version(self) -> str:
        return self._or_warn(self._inner.version)

    def run(self, request: Request, context: Context) -> Outcome:
        return _or_crash(lambda: self._inner.run(request, context))

    def run_session(self, request: Request, context: Context) -> Outcome:
        outcome = _or_crash(lambda: self._inner.run_session(request, context))
        if len(outcome.answers) > len(request.entries):
            return Outcome("crash", reason="its adapter gave more answers than there are entries")
        return outcome

    def close(self) -> None:
        self._or_warn(self._inner.close)

    def _or_warn(self, method: Callable[[], object]) -> str:
        try:
            return str(method() or "")
        except (Exception, SystemExit) as error:
            name = f"{type(self._inner).__name__}.{method.__name__}"
            warnings.warn(f"{name} raised {error!r}", stacklevel=1)
            return ""


def _or_crash(run: Callable[[], object]) -> Outcome:
    try:
        outcome = run()
    except Cancelled:
        raise
    except (Exception, SystemExit) as error:
        return Outcome("crash", tidy(traceback.format_exc()), f"its adapter raised {error!r}")
    try:
        return _checked(outcome)
    except TypeError as error:
        return Outcome("crash", reason=f"its adapter returned {error}")


def _checked(outcome: object) -> Outcome:
    """The outcome, with its line ends as every adapter gives them."""
    if not isinstance(outcome, Outcome):
        raise TypeError(f"{type(outcome).__name__}, not an Outcome")
    if outcome.kind not in get_args(Kind):
        raise TypeError(f"the kind {outcome.kind!r}; use one of {', '.join(get_args(Kind))}")
    for field in ("text", "reason", "stdout", "stderr"):
        if not isinstance(value := getattr(outcome, field), str):
            raise TypeError(f"{type(value).__name__} as the {field}, not str")
    if not isinstance(outcome.status, int | None):
        raise TypeError(f"{type(outcome.status).__name__} as the status, not int")
    return _tidied(outcome)._replace(answers=tuple(map(_checked, outcome.answers)))


def _tidied(outcome: Outcome) -> Outcome:
    """The text as it came is kept for the comparisons that see line ends."""
    text = tidy(outcome.text)
    if text == outcome.text:
        return outcome
    if outcome.kind == "output":
        return outcome._replace(text=text, stdout=outcome.stdout or outcome.text)
    return outcome._replace(text=text, untidied=outcome.text)
