"""What all adapters share in holding a session: its limits, and its outcome."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence

from falderal_adapters.adapter import Context
from falderal_adapters.outcome import Outcome, tidy
from falderal_adapters.process import MAX_OUTPUT

# How a REPL shows an error, unless its table says otherwise. Transcripts spell it so too.
ERROR_MARK = "error:"

Ask = Callable[[str, Context], Outcome]


def hold(entries: Sequence[str], ask: Ask, context: Context) -> Outcome:
    """Put each entry to `ask`, until one gets no answer. The limits are those of one case."""
    if context.conduct:
        context.conduct(lambda entry: ask(entry, context))
        return finished([])
    deadline = time.monotonic() + context.timeout
    answers: list[Outcome] = []
    printed = 0
    for entry in entries:
        answer = ask(entry, context._replace(timeout=max(deadline - time.monotonic(), 0.001)))
        printed += len(answer.text)
        if printed > MAX_OUTPUT:
            answer = Outcome("crash", reason=f"printed more than {MAX_OUTPUT >> 20} MiB")
        if answer.kind == "timeout":
            answer = answer._replace(reason=f"no answer in {context.timeout:g} s")
        if not answer.answered:
            return answer._replace(answers=tuple(answers))
        answers.append(answer)
    return finished(answers)


def finished(answers: Sequence[Outcome]) -> Outcome:
    """The outcome of a session in which every entry got an answer."""
    kept = tuple(map(_essentials, answers))
    return Outcome("output", "\n".join(filter(None, map(as_shown, kept))), answers=kept)


def as_shown(answer: Outcome) -> str:
    """An answer as `falderal-py repl` shows it."""
    if answer.kind != "error":
        return answer.text
    error = f"{ERROR_MARK} {answer.text}" if answer.text else ERROR_MARK
    return "\n".join(filter(None, [tidy(answer.stdout), error]))


def prelude_failed(outcome: Outcome) -> Outcome:
    """An error in the prelude is no answer to any entry."""
    if outcome.kind == "error":
        return Outcome("crash", outcome.text, "the prelude gave an error")
    return outcome


def _essentials(answer: Outcome) -> Outcome:
    printed = tidy(answer.stdout) if answer.kind == "error" else answer.stdout
    return Outcome(
        answer.kind, answer.text, stdout=printed, status=answer.status, on_screen=answer.on_screen
    )
