"""Tell a program that is not there from one that ran and failed."""

from __future__ import annotations

import re

from falderal_adapters.outcome import Outcome

# The statuses with which a shell, env, timeout and their like say that they could not run it.
_NOT_RUN = (126, 127)
# Not anchored, since the complaints of a pipeline's parts can run into one another.
_COMPLAINT = re.compile(
    r"(?<=\s)['\u2018]?(?P<name>[^\s:]+?)['\u2019]?: "
    r"(?P<why>(?:command )?not found|No such file or directory|Permission denied)"
)


def blame_missing(outcome: Outcome, status: int | None, command: str, case: str) -> Outcome:
    """A complaint about a part of the implementation is no error of the language under test."""
    if status not in _NOT_RUN:
        return outcome
    complaints = [_COMPLAINT.search(line) for line in outcome.text.split("\n") if line]
    for complaint in filter(None, complaints):
        name = complaint["name"]
        # The case may be a script that names it, or a program that failed to compile to it.
        named_by_case = _has_word(case, name) and not _has_word(command, name)
        not_built = "/" in name and not all(complaints)
        if not named_by_case and not not_built:
            return Outcome("unavailable", outcome.text, f"{name}: {complaint['why']}")
    return outcome


def _has_word(text: str, word: str) -> bool:
    return bool(re.search(rf"(?<![\w./-]){re.escape(word)}(?![\w./-])", text))
