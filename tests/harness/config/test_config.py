import os

import pytest

from tests.support import (
    FALDERAL_PY,
    cases,
    cli,
    configure,
    process,
    results,
    run,
    spec,
    write,
)

pytestmark = pytest.mark.usefixtures("project")
TABLE = 'functionality = "F"\ncommand = "sh ./mine.sh"\n'


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("falderal.toml", "[impl.mine]\n" + TABLE),
        ("falderal.toml", ("[impl.mine]\n" + TABLE).replace("\n", "\r\n").encode("utf-16")),
        ("pyproject.toml", "[tool.falderal.impl.mine]\n" + TABLE),
    ],
)
def test_the_nearest_configuration_works_from_any_folder_below(name, text):
    write(name, text)
    write("mine.sh", "cat")
    write("deep/pyproject.toml", "[project]\nname = 'other'\n")
    assert run(spec(None, cases(("a", "a")), path="deep/spec.md"))[1] == ["pass"]
    [above] = results()
    os.chdir("deep")
    assert run("spec.md")[1] == ["pass"]
    assert results()[0]["id"] == above["id"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[impl.a\n", "not valid TOML"),
        ("[impls.a]\n", 'did you mean "impl"?'),
        ("impl = 1\n", '"impl" must be a table'),
        ("[impl]\na = 1\n", "[impl.a]: must be a table"),
        ('[impl.a]\ncommand = "x"\n', "[impl.a]: needs functionality"),
        ('[impl.a]\nfunctionality = "F"\n', "needs exactly one of"),
        ("[impl.a]\n" + TABLE + 'python = "a:b"\n', "needs exactly one of"),
        ("[impl.a]\n" + TABLE + "paralel = true\n", 'did you mean "parallel"?'),
        ("[impl.a]\n" + TABLE + 'timeout = "3"\n', '"timeout" must be seconds'),
        ('[impl.a]\nfunctionality = "F"\npython = "a.b"\n', "module:attribute"),
        ('[impl.a]\nfunctionality = "F"\ntower = ["gone.pix"]\n', 'no file "gone.pix"'),
        ('[impl.a]\nfunctionality = "F"\nscheme = "gile"\n', "guile"),
        ("[generator]\nF = 3\n", "module:attribute"),
    ],
)
def test_a_bad_configuration_names_its_file_and_the_fault(text, message):
    write("falderal.toml", text)
    done = cli("run", spec("cat", cases(("a", "a"))))
    assert done.status == 2
    assert "falderal.toml: " in done.err
    assert message in done.err


def test_a_tower_takes_own_layers_and_bundled_ones():
    write("const.pix", "(lambda (program) (cons (quote saw) (cons program (quote ()))))")
    layers = ["pixley.pix", "const.pix"]
    configure(fast={"tower": layers}, slow={"tower": layers, "literal": True})
    assert run(spec(None, cases(("(f x)", "(saw (f x))"))))[1] == ["pass", "pass"]


def test_impls_shows_what_is_there_and_what_is_not():
    configure(here={"command": "cat"}, gone={"command": "./gone"})
    done = process(FALDERAL_PY, "impls", env={**os.environ, "PATH": "/nowhere"})
    rows = {line.split()[0]: line for line in done.out.splitlines()}
    assert "unavailable: ./gone: not found" in rows["gone"]
    assert "guile-3.0" in rows["guile"]
    assert "falderal-py" in rows["towerN-literal"]


def test_a_third_party_registers_through_the_entry_point_group():
    write("site/third-1.2.dist-info/METADATA", "Name: third\nVersion: 1.2\n")
    points = "[falderal_py.implementations]\ngood = third:TABLES\nbad = third:GONE\n"
    write("site/third-1.2.dist-info/entry_points.txt", points)
    write("site/third.py", 'TABLES = {"up": {"functionality": "F", "command": "tr a A"}}')
    env = {**os.environ, "PYTHONPATH": "site"}
    done = process(
        FALDERAL_PY, "run", spec(None, cases(("a", "A"))), "--json", "results.json", env=env
    )
    assert (done.status, results()[0]["impl"]) == (0, "up")
    assert "cannot load the plugin third:GONE" in done.err


@pytest.mark.slow
def test_eval():
    program = write("p.pix", "(car (quote (a b)))\n".encode("utf-16"))
    assert cli("eval", "--impl", "pixley", program) == (0, "a\n", "")
    failed = process(FALDERAL_PY, "eval", "--impl", "pixley", input="\n (car")
    assert failed.status == 1
    assert "line 2, column 2" in failed.err
    configure(both={"command": "cat %(test-body-file) -", "reads_input": True})
    assert process(FALDERAL_PY, "eval", "--impl", "both", write("b", "b"), input="i").out == "bi\n"
    assert cli("eval", "--impl", "both", "b", "--input", "b").out == "bb\n"
    assert cli("eval", "--impl", "both", "--functionality", "G", "b").status == 2
