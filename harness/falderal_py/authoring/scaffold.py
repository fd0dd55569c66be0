"""Start a new language or dialect: a spec, and a first implementation that passes it."""

from __future__ import annotations

import os
import re
import tomllib
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import jinja2
import tomlkit

from falderal_py.config.file import FILE, KNOWN_FAILURES, PYPROJECT, Config
from falderal_py.config.registry import Registry
from falderal_py.documents.source import Source, read_source
from falderal_py.model.errors import FalderalError
from falderal_py.model.files import prepare, write_atomically
from falderal_py.planning.corpus import Corpus, read_corpus
from falderal_py.planning.plan import make_plan
from falderal_py.planning.selection import Selection

_NAME = re.compile(r"[^\W\d_][\w-]{0,63}")


def scaffold(name: str, parent: str | None, config: Config) -> list[str]:
    """Returns the files that it wrote or added to, the spec first. All or nothing."""
    impl, functionality = name.lower(), f"Interpret {name} Program"
    _check_name(name, functionality, config)
    # Starting a configuration lower down would hide the project's own files.
    settled = config.path or os.path.exists(os.path.join(config.root, KNOWN_FAILURES))
    root = config.root if settled else os.getcwd()
    spec = os.path.join("spec", f"{name}.md")
    values = {"title": name, "functionality": functionality, "parent": None}
    files = {}
    if parent:
        table = _inherited(parent, config)
        values["parent"] = os.path.relpath(os.path.realpath(parent), os.path.realpath("spec"))
    else:
        # The suffix keeps a language called "json" from hiding a standard module.
        module = impl.replace("-", "_") + "_impl"
        table = {"python": f"{module}:run"}
        files[os.path.join(root, f"{module}.py")] = _fill("implementation.py", values)
    files = {spec: _fill("spec.md", values), **files}
    _refuse_existing(files)
    settings = config.path or os.path.join(root, FILE)
    files[settings] = _with_table(settings, impl, {"functionality": functionality, **table})
    for path in files:
        prepare(path)
    for path, content in files.items():
        write_atomically(path, content)
    return [os.path.relpath(path) for path in files]


def _check_name(name: str, functionality: str, config: Config) -> None:
    if not _NAME.fullmatch(name):
        rule = "a name is a letter, then letters, digits, - or _"
        raise FalderalError(f'"{name}" will not do: {rule}')
    registry = Registry(config)
    for other in map(registry.get, registry.names()):
        if other.name == name.lower() or functionality in other.bindings:
            raise FalderalError(f'the implementation "{other.name}" already has that name or job')


def _refuse_existing(paths: Iterable[str]) -> None:
    for path in paths:
        if os.path.lexists(path):
            raise FalderalError(f"{os.path.relpath(path)} already exists; nothing was written")


def _fill(template: str, values: dict[str, Any]) -> bytes:
    text = (Path(__file__).parent / "starter" / f"{template}.jinja").read_text("utf-8")
    page: jinja2.Template = jinja2.Template(text, trim_blocks=True, keep_trailing_newline=True)
    return page.render(values).encode()


def _read_parent(parent: str, config: Config) -> Corpus:
    if not os.path.isfile(parent) or '"' in parent:
        raise FalderalError(f"cannot extend {parent}: it is not a file that a spec can include")
    corpus = read_corpus([parent], config).checked()
    functionalities = sorted({case.functionality for case in corpus.cases})
    if len(functionalities) != 1:
        found = ", ".join(functionalities) or "no case"
        raise FalderalError(f"cannot extend {parent}: it must test one functionality, not {found}")
    return corpus


def _inherited(parent: str, config: Config) -> dict[str, Any]:
    """A dialect starts out as its parent, so the parent's first implementation is its own."""
    corpus = _read_parent(parent, config)
    jobs = [job for job in make_plan(corpus, Selection()).jobs if job.case is corpus.cases[0]]
    binding = next((job.binding for job in jobs if not job.binding.checks), jobs[0].binding)
    table = dict(binding.table)
    if "tower" in table and not binding.folder:  # A bundled layer is found by its bare name.
        table["tower"] = [os.path.basename(layer) for layer in table["tower"]]
    return table


def _with_table(path: str, impl: str, table: dict[str, Any]) -> bytes:
    """The configuration as it is, byte for byte, with one more table at its end."""
    source = read_source(path) if os.path.exists(path) else Source("")
    addition: dict[str, Any] = {"impl": {impl: table}}
    if os.path.basename(path) == PYPROJECT:
        addition = {"tool": {"falderal": addition}}
    newline = "\r\n" if "\r\n" in source.text else "\n"
    gap = "" if not source.text else "\n" if source.text.endswith("\n") else "\n\n"
    text = source.text + (gap + tomlkit.dumps(addition)).replace("\n", newline)
    try:
        tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise FalderalError(f"cannot add a table to {path}: {error}") from None
    return source._replace(text=text).encode()
