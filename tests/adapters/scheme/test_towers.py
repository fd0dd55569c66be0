import subprocess
import sys
from importlib.resources import files

import pytest

from tests.adapters.scheme.running import Running

PIXLEY = str(files("falderal_langs.pixley") / "library" / "pixley.pix")


def write(folder, **texts):
    for name, text in texts.items():
        (folder / name).write_text(text)
    return [str(folder / name) for name in texts]


def test_each_layer_gets_the_text_of_those_above(scheme, tmp_path):
    layers = write(tmp_path, low="(lambda (p) (list 'low p)) ; no newline", high="'high")
    with Running(scheme.name, layers) as tower:
        assert tower.output("(a b)") == "(low ((quote high) (quote (a b))))"
        for body in ["", "a b", "a)) (list (quote b"]:
            assert tower.run(body).kind == "error", body


def test_the_self_interpreter_runs_on_itself():
    with Running("chez", [PIXLEY, PIXLEY]) as tower:
        assert tower.output("((lambda (f) (f (quote (a)))) car)") == "a"
        assert tower.output("(cons (quote quote) (quote (b)))") == "(quote b)"
    assert tower.starts == 1


def test_a_tower_is_a_column_of_the_matrix(project):
    with Running("guile"):
        (project / "falderal.toml").write_text(
            f'[impl.mine]\nfunctionality = "P"\nscheme = "guile"\ntower = ["{PIXLEY}"]\n'
        )
    (project / "spec.md").write_text(
        '    -> Tests for functionality "P"\n\n    | (cdr (quote (a b)))\n    = (b)\n'
    )
    done = subprocess.run(
        [sys.executable, "-m", "falderal_py", "run", "spec.md"], capture_output=True, text=True
    )
    assert (done.returncode, "1 pass" in done.stdout) == (0, True), done


def test_a_layer_that_the_scheme_cannot_read_is_no_error_of_the_case(tmp_path):
    with Running("guile", write(tmp_path, layer="(lambda (p) #<oops>)")) as tower:
        assert tower.run("1").kind == "crash"


def test_a_layer_cannot_leak_either(tmp_path):
    layer = "(lambda (p) (let ((old (car p))) (set! car cdr) old))"
    with Running("guile", write(tmp_path, layer=layer)) as tower:
        assert [tower.output("(a b)") for _ in range(2)] == ["a", "a"]


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (None, "No such file or directory"),
        ("(lambda (p)\n p", "line 1, column 1: this ( is never closed"),
        ("car cdr", "an interpreter is one expression, not 2"),
    ],
)
def test_a_bad_layer_makes_the_tower_unavailable(tmp_path, text, reason):
    path = tmp_path / "layer"
    if text:
        path.write_text(text)
    with Running("guile", [str(path)]) as tower:
        assert tower.adapter.missing() == f"{path}: {reason}"
        assert tower.run("1").kind == "unavailable"
