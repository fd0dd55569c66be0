"""Plain mode: one process for each case, on a Scheme too small or too odd for driver.scm."""

from __future__ import annotations

import os
import re
from contextlib import closing
from pathlib import Path

from falderal_adapters.adapter import Adapter, Context, Request, no_sessions
from falderal_adapters.outcome import Outcome, decode, encode, tidy
from falderal_adapters.process import Process
from falderal_adapters.process.scratch import Scratch
from falderal_adapters.scheme.installed import TAKES_NO_ARGS, Installed, trial_failure
from falderal_adapters.scheme.tokens import UnknownNotation, Unreadable, split_forms

# Shows that the Scheme starts and the printer works, before any case is blamed.
_TRIAL_OUTPUT = "((quote a) () . b)"
_TRIAL = f"(quote {_TRIAL_OUTPUT})"
_HAS_NO_VALUE = re.compile(r"(?i)\(\s*(define|define-syntax|set!)[\s(]")
_EXCERPT_LENGTH = 2000
# The body is one form, so that a REPL neither echoes its values nor goes on after an error. A
# marker is displayed in two pieces, so that an error message which quotes this text has none.
_PROGRAM = """\
{setup}
(define falderal-answer ({printer} "{token}"))
(define falderal-display display)
(begin (falderal-display "{token}") (falderal-display ":begin:")
{earlier}
(falderal-answer {last}
))
"""


class PlainScheme(Adapter):
    def __init__(self, installed: Installed) -> None:
        self._installed = installed
        self._scratch = Scratch()
        self._tried = False
        self._unavailable: Outcome | None = None

    def missing(self) -> str | None:
        return self._installed.missing()

    def version(self) -> str:
        return self._installed.version()

    def run(self, request: Request, context: Context) -> Outcome:
        if not self._tried:
            self._unavailable, self._tried = self._try_starting(context), True
        if self._unavailable:
            return self._unavailable
        if request.args:
            return TAKES_NO_ARGS
        if request.input and not self._installed.reads_a_file:
            return Outcome("crash", reason="the program takes standard input, so a case has none")
        try:
            forms = split_forms(request.body)
        except Unreadable as error:
            return Outcome("error", str(error))
        except UnknownNotation as error:
            return Outcome("crash", reason=str(error))
        return self._evaluate(forms, request.input or "", context)

    def run_session(self, request: Request, context: Context) -> Outcome:
        return no_sessions("plain mode runs one whole program")

    def close(self) -> None:
        self._scratch.remove()

    def _try_starting(self, context: Context) -> Outcome | None:
        if reason := self.missing():
            return Outcome("unavailable", reason=reason)
        return trial_failure(self._evaluate([_TRIAL], "", context.for_startup()), _TRIAL_OUTPUT)

    def _evaluate(self, forms: list[str], input: str, context: Context) -> Outcome:
        # New for each case, so that nothing a body prints can be mistaken for a marker.
        token = os.urandom(12).hex()
        text = _program_text(self._installed.profile.setup, forms, token)
        try:
            path = Path(self._scratch.path, "case.scm").absolute()
            path.write_bytes(encode(text))
            standard_input = input if self._installed.reads_a_file else text
            with closing(self._installed.start(str(path), context)) as process:
                stopped = process.talk(encode(standard_input), context)
                outcome = stopped or self._outcome(process, token, context)
        except OSError as error:
            self._scratch.remove()  # The fault may be that a case has damaged it.
            return Outcome("crash", reason=str(error))
        if outcome.kind == "output":
            return outcome
        # A message must not change from run to run, nor meet an expectation by chance.
        random_parts = rf"{re.escape(str(path.parent))}/|{token}(:begin:|:end:)?"
        return outcome._replace(text=re.sub(random_parts, "", outcome.text))

    def _outcome(self, process: Process, token: str, context: Context) -> Outcome:
        stderr = tidy(decode(process.stderr))
        if context.log and stderr:
            context.log(stderr)
        before, begun, after = decode(process.stdout).partition(f"{token}:begin:")
        printed = after if begun else before
        answer, finished, _ = printed.partition(f"{token}:end:")
        if not process.fatal_signal():
            # A REPL that fails to read the start of the body may still run the rest of it.
            if begun and finished:
                return Outcome("output", tidy(answer), stdout=answer, stderr=stderr)
            if (message := self._error_message(stderr, printed, process.status)) is not None:
                profile = self._installed.profile
                displayed = profile.before_fatal_error(after)
                return profile.error(message)._replace(stdout=displayed, stderr=stderr)
        excerpt = (stderr or tidy(printed))[-_EXCERPT_LENGTH:]
        return Outcome("crash", excerpt, f"{process.ending()} without answering")

    def _error_message(self, stderr: str, printed: str, status: int | None) -> str | None:
        profile = self._installed.profile
        if profile.fatal_error:
            return profile.fatal_message(stderr) or profile.fatal_message(printed)
        return (stderr or printed) if status else None


def _program_text(setup: str, forms: list[str], token: str) -> str:
    has_value = bool(forms) and not _HAS_NO_VALUE.match(forms[-1])
    earlier, last = (forms[:-1], forms[-1]) if has_value else (forms, "")
    # Its comments stay behind: a small Scheme's reader should meet as little as possible.
    [printer] = split_forms(Path(__file__).with_name("plain.scm").read_text("utf-8"))
    return _PROGRAM.format(
        setup=setup, printer=printer, token=token, earlier="\n".join(earlier), last=last
    )
