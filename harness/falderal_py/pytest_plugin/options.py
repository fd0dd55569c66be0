"""The plugin's options. Each is `--falderal-` and then the name that it has for `run`."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import Any

import pytest

from falderal_py.model.entry_points import entry_points

SHORT_NAMES = ("impl", "external")


def _parser(name: str) -> Callable[[str], object]:
    """One of the command line's parsers of values, imported only if the option is given."""

    def parse(text: str) -> object:
        from falderal_py.cli import arguments

        return getattr(arguments, name)(text)

    return parse


def _value(metavar: str, parser: str, about: str) -> dict[str, Any]:
    return {"metavar": metavar, "type": _parser(parser), "help": about}


def _values(metavar: str, parser: str, about: str, action: str = "append") -> dict[str, Any]:
    return _value(metavar, parser, f"{about}; repeatable") | {"action": action, "default": []}


_OPTIONS = {
    "impl": _values("NAME", "filled", "(or --impl) a name or a glob"),
    "external": {"action": "store_true", "help": "(or --external) add the external ones"},
    "command": _values("COMMAND", "filled", "a shell command that serves every functionality"),
    "format": _value("NAME", "filled", "the files' format, where it cannot be told"),
    "compare": _value("NAME", "filled", "how to compare output, unless a document says"),
    "tag": _values("TAG", "tags", "only cases with one of these tags", "extend"),
    "skip-tag": _values("TAG", "tags", "no cases with this tag", "extend"),
    "timeout": _value("SECONDS", "seconds", "the limit for each case"),
    "warm": {"action": "store_true", "help": "start each Python script only once"},
    "shard": _value("I/N", "shard", "run only part I of N"),
    "report": _values("NAME=PATH", "report", "write a report, by its name"),
}


def add_options(parser: pytest.Parser) -> None:
    add = parser.getgroup("falderal", "Falderal documents").addoption
    for name, settings in _OPTIONS.items():
        add(f"--falderal-{name}", dest=_destination(name), **settings)
    for destination, name in _report_options().items():
        settings = _value("PATH", "filled", f"write the {name} report")
        add(f"--falderal-{name}", dest=destination, **settings)


def add_short_names(parser: pytest.Parser, names: Iterable[str]) -> None:
    for name in names:
        parser.getgroup("falderal").addoption(
            f"--{name}", dest=_destination(name), **_OPTIONS[name]
        )


def unclaimed_short_names(parser: pytest.Parser, words: list[str]) -> list[str]:
    """Those among the words that no plugin or conftest knows."""
    if not any(word.startswith(("--impl", "--external", "@")) for word in words):
        return []
    _, unknown = parser.parse_known_and_unknown_args(words)
    flags = {word.partition("=")[0] for word in unknown}
    return [name for name in SHORT_NAMES if f"--{name}" in flags]


def hide_impl_values(config: pytest.Config, words: list[str]) -> None:
    """Until `--impl` is known pytest takes its value for a path, and so overlooks `testpaths`."""
    paths = config.known_args_namespace.file_or_dir
    for flag, value in pairwise(words):
        if flag == "--impl" and value in paths and not os.path.exists(value.partition("::")[0]):
            paths.remove(value)


def asked_reports(config: pytest.Config) -> list[tuple[str, str]]:
    """Pairs of a report's name and an absolute path."""
    named = [(name, config.getoption(dest, None)) for dest, name in _report_options().items()]
    asked = [*named, *config.option.falderal_report]
    return [(name, os.path.abspath(path)) for name, path in asked if path]


def asks_for_cases(config: pytest.Config) -> bool:
    """Whether the options make no sense unless some case is run."""
    option = config.option
    choices = option.falderal_impl, option.falderal_command, option.falderal_format
    return bool(any(choices) or option.falderal_tag or asked_reports(config))


def _destination(name: str) -> str:
    return f"falderal_{name.replace('-', '_')}"


def _report_options() -> dict[str, str]:
    """Names by destination. One that is taken, or is no word, is left to --falderal-report."""
    names = (point.name for point in entry_points("falderal_py.reports"))
    usable = [name for name in names if re.fullmatch(r"[\w-]+", name)]
    taken = set(map(_destination, _OPTIONS))
    return {_destination(name): name for name in usable if _destination(name) not in taken}
