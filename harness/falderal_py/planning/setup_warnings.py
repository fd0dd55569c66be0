"""Find set-ups in which a run would pass without the user's own implementation or cases."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from functools import cache
from typing import TYPE_CHECKING

from falderal_adapters.command.variables import unknown_variables
from falderal_py.config.declared import command_of
from falderal_py.config.file import Config, locate_config, read_toml_text
from falderal_py.config.registry import Registry
from falderal_py.documents.document import Document
from falderal_py.documents.loader import Loader
from falderal_py.model.errors import suggestion
from falderal_py.model.problems import Problem, Remark, advice, not_read

if TYPE_CHECKING:
    from falderal_py.documents.finding.suite import Suite

_TYPO = 0.95


def setup_warnings(documents: list[Document], config: Config) -> list[Problem]:
    return [
        *_unused_configurations(documents, config),
        *_misspelt(documents, config),
        *_unknown_variables(documents, config),
        *_ignored_keys(config),
    ]


def empty_suites(suites: Sequence[Suite], config: Config, loader: Loader) -> Iterator[Problem]:
    """These are errors, since all of a suite's tests would be lost."""
    for suite in suites:
        faults = {glob: "matches no file" for glob, files in suite.matches.items() if not files}
        documents = map(loader.load, suite.files)
        if not faults and not any(each.cases or each.problems for each in documents):
            faults[suite.paths[0]] = "holds no case; check its format"
        for glob, fault in faults.items():
            path, line = _place_in(config.path or "", glob)
            yield Problem(path, Remark(line, f'the suite "{glob}" {fault}'))


def orphans(suites: Sequence[Suite], config: Config) -> list[Problem]:
    """An expectation whose case is gone, or is not matched, may be a lost test."""
    found = {path for suite in suites for path in suite.files_beside()}
    for suite in config.suites if found else []:
        found -= {*suite.owners, *suite.files}
    remark = not_read(1, "no case stands beside this file; add the case, or remove it")
    return [Problem(path, remark) for path in sorted(found)]


def _unused_configurations(documents: list[Document], config: Config) -> Iterator[Problem]:
    nearest = cache(locate_config)
    said = {None, config.path and os.path.realpath(config.path)}
    for document in documents:
        path = nearest(os.path.dirname(os.path.realpath(document.path)))
        if path not in said:
            said.add(path)
            message = f"{os.path.relpath(path or '')} is not in use; run from its folder to use it"
            yield Problem(document.path, Remark(1, message, "warning", rule="setup"))


def _declared_places(documents: list[Document]) -> dict[str, tuple[str, int]]:
    return {
        each.functionality: (document.path, document.functionalities[each.functionality])
        for document in documents
        for each in document.declarations
    }


def _misspelt(documents: list[Document], config: Config) -> Iterator[Problem]:
    tested = {case.functionality for document in documents for case in document.cases}
    declared = _declared_places(documents)
    configured = {name for each in config.implementations.values() for name in each.bindings}
    for name in sorted({*declared, *configured} - tested):
        near = suggestion(name, tested, _TYPO)
        # One that a plugin serves is another language with a similar name.
        if near and not Registry(Config(config.root)).choose([name]):
            path, line = declared.get(name) or _place_in(config.path or "", name)
            message = f'"{name}" is implemented but not tested{near}'
            yield Problem(path, Remark(line, message, "warning", rule="setup"))


def _configured_commands(documents: list[Document], config: Config) -> Iterator[str]:
    """Those that serve these documents."""
    named = {name for document in documents for name in document.functionalities}
    for each in config.implementations.values():
        for name, binding in each.bindings.items():
            if name in named and (command := command_of(binding)):
                yield command


def _unknown_variables(documents: list[Document], config: Config) -> Iterator[Problem]:
    commands = _configured_commands(documents, config)
    found = dict(pair for command in commands for pair in unknown_variables(command))
    for variable, message in found.items():
        path, line = _place_in(config.path or "", variable)
        yield Problem(path, Remark(line, message, "warning", rule="setup"))


def _ignored_keys(config: Config) -> Iterator[Problem]:
    for each in config.implementations.values():
        for key, message in each.ignored.items():
            path, line = _place_in(config.path or "", key)
            yield Problem(path, advice(line, f"{each.name}: {message}"))


def _place_in(path: str, text: str) -> tuple[str, int]:
    before, found, _ = read_toml_text(path).partition(text)
    return os.path.relpath(path), before.count("\n") + 1 if found else 1
