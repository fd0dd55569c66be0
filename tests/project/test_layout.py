import ast
import sys
from collections import Counter
from functools import cache

import pytest
from radon.visitors import ComplexityVisitor

import falderal_py
from tests.support import ROOT, cases, process, spec

STEPS = (
    "model",
    "comparisons",
    "documents",
    "config",
    "results",
    "planning",
    "running",
    "reports",
    "authoring",
    "compat",
)
SHELLS = ("cli", "pytest_plugin", "self_spec")
OURS = ("harness", "adapters")
LANGUAGES = ("pixley", "regscheme", "ples", "pico", "peg")


@cache
def nodes(path):
    return list(ast.walk(ast.parse(path.read_text())))


def imports(folder):
    found = set()
    for path in (ROOT / folder).rglob("*.py"):
        for node in nodes(path):
            if isinstance(node, ast.Import):
                found.update(alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                found.update(f"{node.module}.{alias.name}" for alias in node.names)
    assert found
    return found


@pytest.mark.parametrize(
    ("folder", "forbidden"),
    [
        ("harness", ("falderal_langs", "_pytest")),
        ("adapters", ("falderal_langs", "falderal_py")),
        ("implementations", ("falderal_adapters", "falderal_py")),
        *(
            (
                f"implementations/falderal_langs/{name}",
                tuple(f"falderal_langs.{other}" for other in LANGUAGES if other != name),
            )
            for name in LANGUAGES
        ),
    ],
)
def test_imports_go_one_way(folder, forbidden):
    assert [name for name in imports(folder) if name.startswith(forbidden)] == []


def test_a_plain_run_imports_no_heavy_library(project, unmeasured):
    path = spec("cat", cases(("a", "a")))
    script = f"import sys, falderal_py.cli as c; c.main(['run', {path!r}]); print(*sys.modules)"
    loaded = set(process(sys.executable, "-c", script).out.split())
    assert "falderal_py.running.engine" in loaded
    heavy = {"rich", "jinja2", "prompt_toolkit", "watchfiles", "hypothesis", "pytest", "tomlkit"}
    assert not loaded & {*heavy, "markdown_it", "tree_sitter", "yaml"}


def test_a_folder_imports_only_from_those_before_it():
    package = ROOT / "harness/falderal_py"
    folders = {path.parent.name for path in package.glob("*/__init__.py")}
    assert folders == {*STEPS, *SHELLS}
    for place, step in enumerate(STEPS):
        ours = (name.split(".") for name in imports(f"harness/falderal_py/{step}"))
        used = {parts[1] for parts in ours if parts[0] == "falderal_py"}
        assert used <= {*STEPS[: place + 1], "__version__"}, step


def test_few_modules_are_loose_in_the_root():
    assert len(list((ROOT / "harness/falderal_py").glob("*.py"))) <= 8


def test_no_folder_is_crowded():
    packages = (path.parent for top in OURS for path in (ROOT / top).rglob("__init__.py"))
    sizes = {folder.name: len(list(folder.glob("[!_]*.py"))) for folder in packages}
    assert {name: size for name, size in sizes.items() if size > 16} == {}


def test_each_class_has_a_name_of_its_own():
    names = Counter(
        node.name
        for top in OURS
        for path in (ROOT / top).rglob("*.py")
        for node in nodes(path)
        if isinstance(node, ast.ClassDef)
    )
    assert [name for name, uses in names.items() if uses > 1] == []


def test_every_public_name_is_there_and_in_the_manual():
    manual = "".join((ROOT / "docs" / page).read_text() for page in ("api.md", "extending.md"))
    for name in falderal_py.__all__:
        assert getattr(falderal_py, name).__name__ == name
        assert f"`{name}" in manual


def test_no_function_of_the_harness_or_the_adapters_is_dense():
    dense = [
        f"{path.name}: {block.name} has a cyclomatic complexity of {block.complexity}"
        for folder in OURS
        for path in (ROOT / folder).rglob("*.py")
        for block in ComplexityVisitor.from_code(path.read_text()).blocks
        if block.letter != "C" and block.complexity > 10
    ]
    assert dense == []
