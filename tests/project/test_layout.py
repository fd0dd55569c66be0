import ast
import sys

import pytest

from tests.support import ROOT, cases, process, spec

LANGUAGES = ("pixley", "regscheme", "ples", "pico", "peg")


def imports(folder):
    found = set()
    for path in (ROOT / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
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


def test_a_plain_run_imports_no_heavy_library(project):
    path = spec("cat", cases(("a", "a")))
    script = f"import sys, falderal_py.cli as c; c.main(['run', {path!r}]); print(*sys.modules)"
    loaded = set(process(sys.executable, "-c", script).out.split())
    assert "falderal_py.running.engine" in loaded
    heavy = {"rich", "jinja2", "prompt_toolkit", "watchfiles", "hypothesis", "pytest", "tomlkit"}
    assert not loaded & heavy
