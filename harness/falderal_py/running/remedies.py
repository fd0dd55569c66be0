"""Say how to give a functionality the implementation that it lacks."""

from __future__ import annotations

import os
import time
from collections.abc import Iterator
from contextlib import suppress
from itertools import takewhile

from falderal_py.config.file import Config
from falderal_py.config.registry import Registry
from falderal_py.documents.document import Document
from falderal_py.documents.finding.discovery import sniff
from falderal_py.documents.finding.walk import walk
from falderal_py.model.errors import FalderalError, suggestion
from falderal_py.model.problems import Problem, Remark
from falderal_py.running.corpus import Corpus

# The search is only for a hint, so a large project must not hold up the error.
_SEARCH_SECONDS = 2


def unimplemented(corpus: Corpus, registry: Registry, names: set[str]) -> list[Problem]:
    """An error wherever a document names one of these functionalities."""
    if not names:
        return []
    served = {each for name in registry.names() for each in registry.get(name).bindings}
    elsewhere = list(_project_documents(corpus.config))
    messages = {
        name: f'the functionality "{name}" has no implementation{_remedy(name, served, elsewhere)}'
        for name in names
    }
    problems = (
        Problem(document.path, Remark(line, messages[name]))
        for document in corpus.documents
        for name, line in document.functionalities.items()
        if name in names
    )
    return list(problems)


def _remedy(name: str, served: set[str], documents: list[Document]) -> str:
    declaring = [
        os.path.relpath(document.path)
        for document in documents
        if any(each.functionality == name for each in document.declarations)
    ]
    if declaring:
        return f"; add a file that declares one to the paths: {', '.join(declaring[:3])}"
    return suggestion(name, served - {name}, 0.9) or (
        "; name its appliance among the paths, give one with --command, declare one in"
        f' falderal.toml, or write `-> Functionality "{name}" is implemented by shell command'
        ' "COMMAND"`'
    )


def _project_documents(config: Config) -> Iterator[Document]:
    loader, deadline = config.loader(), time.monotonic() + _SEARCH_SECONDS
    for path in takewhile(lambda _: time.monotonic() < deadline, walk(config.root)):
        with suppress(FalderalError):
            if sniff(path, loader.readings) == "document":
                yield loader.load(path)
