"""Say how to give a functionality the implementation that it lacks."""

from __future__ import annotations

from falderal_py.config.registry import Registry
from falderal_py.model.errors import suggestion
from falderal_py.model.problems import Problem, Remark
from falderal_py.planning.corpus import Corpus


def unimplemented(corpus: Corpus, registry: Registry, names: set[str]) -> list[Problem]:
    """An error wherever a document names one of these functionalities."""
    if not names:
        return []
    served = {each for name in registry.names() for each in registry.get(name).bindings}
    messages = {
        name: f'the functionality "{name}" has no implementation{_remedy(name, served)}'
        for name in names
    }
    problems = (
        Problem(document.path, Remark(line, messages[name]))
        for document in corpus.documents
        for name, line in document.functionalities.items()
        if name in names
    )
    return list(problems)


def _remedy(name: str, served: set[str]) -> str:
    return suggestion(name, served - {name}, 0.9) or (
        "; name its appliance among the paths, give one with --command, declare one in"
        f' falderal.toml, or write `-> Functionality "{name}" is implemented by shell command'
        ' "COMMAND"`'
    )
