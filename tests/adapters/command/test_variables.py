"""A case is run as the file that it is."""

import json
import os
import sys
from pathlib import Path

import pytest

from tests.support import block, cases, configure, results, run, spec, write

pytestmark = pytest.mark.usefixtures("project")


def answer(adapter, suite="", name="t/sub/one two.c", body="body text", folder="."):
    """What an implementation gives for one file, in a run that starts in `folder`."""
    root = os.getcwd()
    write(name, body)
    write(Path(name).with_suffix(".out"), "never this")
    write(
        "falderal.toml",
        f'[[suite]]\npaths = ["**/*.c"]\nformat = "files"\n{suite}\n'
        f'[impl.mine]\nfunctionality = "files"\n{adapter}\n',
    )
    os.chdir(folder)
    run()
    [result] = results()
    return result["outcome"]["text"].replace(root, "ROOT")


def command(text):
    return f"command = {json.dumps(text)}"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("echo %(test-file)", "t/sub/one two.c"),
        ("echo %(test-dir) + %(test-name)", "t/sub + one two.c"),
        ("cd %(test-dir) && cat %(test-name) -", "body text"),
        ("cd %(test-dir) && cat", "body text"),
        ("echo %(project-dir)", "ROOT"),
        ("ls -A %(scratch-dir); echo %(scratch-dir)", "scratch"),
        ("echo %(test-body-file) | tail -c 7; echo %(test-body-file)", "body.c\nbody"),
    ],
)
@pytest.mark.parametrize("folder", [".", "t"])
def test_each_variable(text, expected, folder):
    assert answer(command(text), folder=folder) == expected


def test_a_name_that_starts_with_a_dash_is_not_taken_for_an_option():
    assert answer(command("cat %(test-file)"), name="-n.c") == "body text"


def test_a_command_that_changes_its_copy_leaves_the_case_alone():
    answer(command("echo changed > %(test-body-file)"))
    assert Path("t/sub/one two.c").read_text() == "body text"


def test_with_a_prelude_the_file_is_a_temporary_one_with_both():
    write("prelude.txt", "first")
    text = "cd %(test-dir) && cat %(test-name); echo; echo %(test-file)"
    assert answer(command(text), 'prelude = "prelude.txt"') == "first\nbody text\nbody"


def test_the_option_suffix():
    parts = block("-> Options suffix=.rb"), cases(("a", ".rb"))
    assert run(spec("echo %(test-file) | tail -c 4", *parts))[1] == ["pass"]


def test_each_case_has_an_empty_scratch_folder_that_is_then_removed():
    text = "ls %(scratch-dir); cat > %(scratch-dir)/a.out; echo %(scratch-dir) >> folders"
    assert run(spec(text, cases(("a", ""), ("b", ""))), "-j", 2)[1] == ["pass", "pass"]
    folders = Path("folders").read_text().split()
    assert (len(set(folders)), any(map(os.path.exists, folders))) == (2, False)


def test_a_pragma_run_from_a_subfolder_knows_the_project(project, monkeypatch):
    write("falderal.toml", "")
    spec("echo %(project-dir)", cases(("a", str(project))), path="sub/spec.md")
    monkeypatch.chdir("sub")
    assert run("spec.md")[1] == ["pass"]


def test_a_function_gets_the_path_only_in_a_third_parameter_of_that_name():
    write("m.py", "def asks(body, input, path): return path\ndef first(path, input): return path")
    assert answer('python = "m:asks"') == "ROOT/t/sub/one two.c"
    assert answer('python = "m:first"') == "body text"


def test_a_worker_gets_the_path():
    write(
        "w.py",
        "import json, sys\nfor line in sys.stdin:\n    request = json.loads(line)\n"
        "    print(json.dumps({'id': request['id'], 'output': request['path']}), flush=True)",
    )
    assert answer(f'worker = "{sys.executable} w.py"') == "ROOT/t/sub/one two.c"


def test_an_expectation_may_name_the_temporary_file_or_describe_its_path():
    pattern = block("-> Compare output as a regular expression")
    parts = cases(("abc", "3 body")), pattern, cases(("ab", r"2 /\S+"), ("a", r"9 /\S+"))
    assert run(spec("wc -c %(test-body-file)", *parts))[1] == ["pass", "pass", "fail"]


@pytest.mark.skipif(sys.platform != "linux", reason="other systems do not enforce the limit")
@pytest.mark.parametrize("keys", [{}, {"warm": True}])
def test_memory_mb_holds_for_a_command(keys):
    write("i.py", "print(len(bytearray(int(input()) << 20)) >> 20)")
    configure(mine={"command": f"{sys.executable} i.py", "memory_mb": 200, **keys})
    assert run(spec(None, cases(("1", "1"), ("300", "300"))))[1] == ["pass", "fail"]
