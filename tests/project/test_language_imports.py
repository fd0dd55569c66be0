"""No language has an import circle, even through an import in a function or for types alone."""

import ast
from graphlib import CycleError, TopologicalSorter
from importlib.util import resolve_name

import pytest

from tests.support import ROOT

LANGUAGES = ROOT / "implementations" / "falderal_langs"


def imported(path, package, modules):
    """The modules that a file imports, among those given."""
    found = set()
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            found.update(alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            source = resolve_name("." * node.level + (node.module or ""), package)
            names = [f"{source}.{alias.name}" for alias in node.names]
            found.update(name if name in modules else source for name in names)
    return found & modules


def circle(top):
    """The modules of one import circle under a top-level package, or none."""
    files = {}
    for path in top.rglob("*.py"):
        package = ".".join(path.parent.relative_to(top.parent).parts)
        files[package if path.stem == "__init__" else f"{package}.{path.stem}"] = path, package
    assert files
    graph = {name: imported(*place, set(files)) for name, place in files.items()}
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        return error.args[1]
    return []


def test_no_language_has_an_import_circle():
    assert circle(LANGUAGES) == []


@pytest.mark.parametrize(
    "back",
    [
        "import top.a",
        "def f():\n    from top import a",
        "if TYPE_CHECKING:\n    from top.a import Name",
        "from .a import Name",
    ],
)
def test_every_kind_of_import_counts(tmp_path, back):
    top = tmp_path / "top"
    top.mkdir()
    (top / "a.py").write_text("from top.b import Name")
    (top / "b.py").write_text(back)
    assert set(circle(top)) == {"top.a", "top.b"}
