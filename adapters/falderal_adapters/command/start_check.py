"""Tell an implementation that never started from one that ran and reported an error.

A status or a missing file raises a suspicion, and a control run on an empty body settles it: if
that fails in the same way, the case was not the cause. No verdict depends on the locale.
"""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Collection
from functools import cached_property
from typing import NamedTuple

from falderal_adapters.adapter import Context, Request
from falderal_adapters.command.absent_names import absent_names
from falderal_adapters.command.load_failures import broken_module, has_word, missing_part
from falderal_adapters.outcome import Outcome, tidy
from falderal_adapters.process import SHELL
from falderal_adapters.process.environment import Variables

# The statuses with which a shell, a loader, env and timeout say that they could not run it.
_NOT_RUN = (126, 127)
_SCRIPT_NAME = re.compile(r"(?:\.*/)*\w[\w./-]*\.[A-Za-z]\w*")
_STDERR_REDIRECTION = re.compile(r"[2&]>|>&")
_FIELD_END = re.compile(r"\s?: |\uff1a")


class Complaint(NamedTuple):
    """A line in the shape that system tools use in every language: "sh: 1: gcc: not found"."""

    speaker: str
    subject: str
    reason: str

    @classmethod
    def read(cls, line: str) -> Complaint | None:
        fields = _FIELD_END.split(line)
        if len(fields) < 3:
            return None
        quoted = re.search(r"[\w./+-]+(?=\W+$)", fields[-2])
        return cls(fields[0], quoted[0] if quoted else fields[-2], fields[-1])


class StartCheck:
    """`run` gives the command's outcome as its exit status alone has it."""

    def __init__(
        self,
        command: str,
        cwd: str | None,
        env: Variables,
        error_status: Collection[int],
        run: Callable[[Request, Context], Outcome],
    ) -> None:
        self._command, self._cwd, self._env, self._run = command, cwd, env, run
        self._fatal_statuses = set(_NOT_RUN) - set(error_status)
        self._control: Outcome | None = None

    def review(self, outcome: Outcome, request: Request, context: Context) -> Outcome:
        """The outcome itself, or an `unavailable` or a `crash` in its place."""
        if not outcome.answered:
            return outcome
        message = tidy(outcome.stderr) or outcome.text
        suspicion = self._suspicion(outcome, message) or _stated_cause(outcome, message, request)
        if suspicion and self._same_without_case(outcome, context):
            return outcome._replace(kind="unavailable", text=message, reason=suspicion)
        complaint = self._fatal_complaint(outcome, message, request)
        if not complaint:
            return outcome
        reason = f"{complaint.subject}: {complaint.reason}"
        if self._control_run(context).status == outcome.status:
            return outcome._replace(kind="unavailable", text=message, reason=reason)
        return outcome._replace(kind="crash", reason=reason)

    def _suspicion(self, outcome: Outcome, message: str) -> str | None:
        """Why it may not have started."""
        product = self._unbuilt_product(outcome, message)
        if outcome.status in _NOT_RUN and not product:
            last_line = message.rpartition("\n")[2]
            if complaint := Complaint.read(last_line):
                return f"{complaint.subject}: {complaint.reason}"
            return last_line or f"exited with status {outcome.status}"
        for name in self._absent:
            if name != product and self._may_be_cause(name, outcome, message):
                return f"{name}: not found"
        line = broken_module(message)
        return f"cannot be loaded: {line}" if line else None

    def _may_be_cause(self, absent: str, outcome: Outcome, message: str) -> bool:
        if message:
            return _mentions(message, os.path.basename(absent.rstrip("/")))
        # Programs complain of a file that they miss. If none did, it is one that they would make.
        is_silenced = outcome.kind == "error" and _STDERR_REDIRECTION.search(self._command)
        return bool(is_silenced and _SCRIPT_NAME.fullmatch(absent))

    def _fatal_complaint(self, outcome: Outcome, message: str, case: Request) -> Complaint | None:
        """A complaint that ended this case, about a program that the case itself does not name."""
        if outcome.status not in self._fatal_statuses or self._unbuilt_product(outcome, message):
            return None
        text = _text_of(case)
        for complaint in filter(None, map(Complaint.read, message.split("\n"))):
            subject = complaint.subject
            if " " in subject or not has_word(text, subject) or has_word(self._command, subject):
                return complaint
        return None

    def _unbuilt_product(self, outcome: Outcome, message: str) -> str | None:
        """The path that is missing because a compiler has refused the case: `cc x.c; ./a.out`."""
        *earlier, last_line = message.split("\n")
        complaint = Complaint.read(last_line)
        if outcome.status != 127 or not complaint or "/" not in complaint.subject:
            return None
        compiler_spoke = any(not line.startswith(complaint.speaker) for line in earlier)
        exists = os.path.exists(os.path.join(self._cwd or "", complaint.subject))
        return complaint.subject if compiler_spoke and not exists else None

    def _same_without_case(self, outcome: Outcome, context: Context) -> bool:
        control = self._control_run(context)
        return _traces(control) == _traces(outcome)

    def _control_run(self, context: Context) -> Outcome:
        if not self._control:
            self._control = self._run(Request(""), context._replace(log=None))
        return self._control

    @cached_property
    def _absent(self) -> list[str]:
        return list(absent_names(self._command, self._cwd, self._env))


def _traces(outcome: Outcome) -> tuple[int | None, list[str]]:
    """Sorted, since the parts of a pipeline complain in any order."""
    return outcome.status, sorted(outcome.stdout + outcome.stderr)


def _text_of(case: Request) -> str:
    return " ".join([case.body, case.input or "", *case.args])


def _stated_cause(outcome: Outcome, message: str, case: Request) -> str | None:
    """What the command's words cannot show: a fault in its syntax, or inside a wrapper script."""
    first_line = message.partition("\n")[0]
    if outcome.kind == "error" and first_line.startswith(f"{SHELL}: "):
        return first_line
    return missing_part(message, _text_of(case))


def _mentions(text: str, name: str) -> bool:
    """Whether the name occurs alone, or as the end of a path."""
    return bool(re.search(rf"(?<![\w.-]){re.escape(name)}(?![\w/-]|\.\w)", text))
