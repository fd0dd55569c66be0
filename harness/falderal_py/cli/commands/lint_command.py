"""`falderal-py lint`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from falderal_py.authoring.lint import lint
from falderal_py.cli import console, options
from falderal_py.config.file import find_config
from falderal_py.model.errors import FalderalError
from falderal_py.model.problems import RULES, Problem

_HOW_TO_ACCEPT = (
    "To accept a finding, put `<!-- falderal: accept RULE -->` above it, or pass --accept RULE."
)


def add_arguments(parser: ArgumentParser) -> None:
    options.add_paths(parser)
    about = f"show no finding of this rule; repeatable ({', '.join(RULES)})"
    parser.add_argument(
        "--accept", action="append", default=[], choices=RULES, metavar="RULE", help=about
    )
    parser.add_argument("--strict", action="store_true", help="exit with 1 on advice too")


def main(args: Namespace) -> int:
    config = find_config()
    corpus = options.read_paths(args, config._replace(accepted=[*config.accepted, *args.accept]))
    if not corpus.documents and not corpus.malformed:
        raise FalderalError(f"no document is in {', '.join(args.paths)}")
    if problems := lint(corpus):
        console.say("\n".join(map(_with_rule, problems)))
    if problems and not corpus.malformed:
        console.note(_HOW_TO_ACCEPT)
    fails = any(args.strict or problem.remark.rule != "advice" for problem in problems)
    return 2 if corpus.malformed else int(fails)


def _with_rule(problem: Problem) -> str:
    remark = problem.remark
    return str(problem) if remark.severity == "error" else f"{problem} [{remark.rule}]"
