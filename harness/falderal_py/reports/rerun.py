"""The command that runs one case again."""

from __future__ import annotations

import shlex
from collections.abc import Sequence

from falderal_py.model.results import Result
from falderal_py.model.text import printable
from falderal_py.planning.plan import Plan


def rerun_command(results: Sequence[Result], plan: Plan | None = None) -> str:
    """`results` are of one case. Without the plan, the run's other arguments are not known."""
    case = results[0].case
    declaring = _declaring_documents(results, plan) if plan else []
    if case.included or case.shares_line or declaring:
        paths, filters = [case.document, *declaring], ["-k", case.id]
    else:
        paths, filters = [case.location], []
    words = ["falderal-py", "run", *map(_as_argument, paths), *filters]
    commands = plan.selection.commands if plan else ()
    for result in results:
        words += ["--command" if result.impl in commands else "--impl", result.impl]
    return printable(shlex.join([*words, *(_overrides(plan) if plan else [])]))


def _as_argument(path: str) -> str:
    return f"./{path}" if path.startswith("-") else path


def _declaring_documents(results: Sequence[Result], plan: Plan) -> list[str]:
    """The other documents that the rerun needs, since they declare its implementations."""
    needed = []
    for result in results:
        declaring = [
            document.path
            for document in plan.corpus.documents
            for each in document.declarations
            if (each.functionality, each.command) == (result.case.functionality, result.impl)
        ]
        if result.case.document not in declaring:
            needed += declaring[:1]
    return list(dict.fromkeys(needed))


def _overrides(plan: Plan) -> list[str]:
    overrides = plan.corpus.readings.overrides
    given = {"--format": overrides.format, "--compare": overrides.compare}
    return [word for flag, value in given.items() if value for word in (flag, value)]
