import re
import sys
from pathlib import Path

import pytest

from falderal_py.authoring.strength import suggestions
from tests.harness.authoring.strength.projects import find, python_project, strength
from tests.support import cli, configure, write

pytestmark = pytest.mark.usefixtures("project")


@pytest.fixture(autouse=True)
def short_search(monkeypatch):
    """These languages are tiny, so a fraction of the usual programs finds their cases."""
    for name, number in {"_GENERATED": 20, "_MUTATED": 100, "_OFFSPRING": 20}.items():
        monkeypatch.setattr(suggestions, name, number)


GRADES = """
def run(body, input):
    words = body.split()
    if words[0] == "twice":
        return words[1] + words[1]
    return "high" if int(words[-1]) > 73 else "low"
"""
BOUNDARY = "int(words[-1]) > 73 → int(words[-1]) >= 73"


def paste(mutants, path="spec.md"):
    texts = {each["suggestion"] for each in mutants if "suggestion" in each}
    write(path, "\n\n".join([Path(path).read_text(), *sorted(texts)]) + "\n")


def save(mutants):
    shown = "\n".join({each["suggestion"] for each in mutants if "suggestion" in each})
    for name, text in re.findall(r"(?ms)^==> (\S+) <==\n(.*?)(?=^==>|\Z)", shown):
        write(name, text)


def assert_promises_kept(mutants, *words, **options):
    promised = {each["id"] for each in mutants if "suggestion" in each}
    after = strength(*words, **options)[1]
    assert {each["status"] for each in after if each["id"] in promised} == {"caught"}


@pytest.mark.slow
def test_pasted_suggestions_pass_and_catch_what_they_were_made_for():
    python_project(GRADES, ("rate the mark 5", "low"), ("rate 90", "high"))
    done, mutants = strength("--suggest")
    assert find(mutants, BOUNDARY)["suggestion"] == "    | 73\n    = low"
    assert "suggestion" in find(mutants, "words[1] + words[1] → words[1] - words[1]")
    assert "Add this after the case at spec.md:" in done.out and "    | 73\n    = low" in done.out
    paste(mutants)
    assert_promises_kept(mutants)


@pytest.mark.slow
def test_a_suggestion_is_in_the_format_of_its_suite():
    python_project(GRADES)
    write("cases.md", "```example\n5\n.\nlow\n```\n\n```example\n90\n.\nhigh\n```\n")
    with open("falderal.toml", "a") as file:
        file.write('[[suite]]\npaths = ["cases.md"]\nformat = "commonmark"\nfunctionality = "F"\n')
    suggestion = find(strength("--suggest", path="cases.md")[1], BOUNDARY)["suggestion"]
    assert "example\n73\n.\nlow\n```" in suggestion
    write("cases.md", suggestion + "\n")
    assert cli("run").out.endswith("1 pass\n")


@pytest.mark.slow
def test_suggested_files_can_all_be_saved_and_each_is_then_run():
    python_project(GRADES)
    write("t/low_test.x", "5")
    write("t/low_test.out", "low")
    with open("falderal.toml", "a") as file:
        file.write('[[suite]]\npaths = ["t/*_test.x"]\nformat = "files"\nfunctionality = "F"\n')
    done, mutants = strength("--suggest", path="t/low_test.x")
    save(mutants)
    new = done.out.count("Save this as a new case")
    assert new > 1 and cli("run").out.endswith(f" results: {new + 1} pass\n")


@pytest.mark.slow
def test_where_any_error_passes_no_case_is_promised_for_its_wording():
    source = """
    def run(body, input):
        if not body.strip().isdigit():
            raise SyntaxError("not a number")
        return str(int(body))
    """
    python_project(source)
    for name, text in {"t/good/a.x": "12", "t/good/a.out": "12", "t/bad/a.x": "x"}.items():
        write(name, text)
    suite = '[[suite]]\npaths = ["t/{}/*.x"]\nformat = "files"\nfunctionality = "F"\n'
    with open("falderal.toml", "a") as file:
        file.write(suite.format("good") + suite.format("bad") + "error = true\n")
    _, mutants = strength("--suggest", path="t")
    assert "suggestion" not in find(mutants, '"not a number" → "XX"')
    assert "suggestion" in find(mutants, "not body.strip().isdigit() → False")
    save(mutants)
    assert_promises_kept(mutants, path="t")


@pytest.mark.slow
def test_an_error_is_suggested_without_the_name_of_its_exception():
    source = (
        "def run(body, input):\n    if body != 'a':\n        raise KeyError(7)\n    return body"
    )
    python_project(source, ("a", "a"))
    assert find(strength("--suggest")[1], "raise KeyError(7) → pass")["suggestion"].endswith("? 7")


@pytest.mark.slow
def test_a_command_gets_cases_in_comments():
    write("lang.py", "n = int(input().split()[0])\nprint('high' if n > 73 else 'low')\n")
    write("t/low.x", "5 # says low\n")
    write("t/high.x", "90 # says high\n")
    configure(lang={"command": f"{sys.executable} -S lang.py"})
    with open("falderal.toml", "a") as file:
        file.write('[[suite]]\npaths = ["t/*.x"]\nformat = "comments"\nfunctionality = "F"\n')
        file.write("expect = [{ pattern = '# says (.*)', output = '$1' }]\n")
    _, mutants = strength("--suggest", "--source", "lang.py", path="t")
    assert "# says low" in find(mutants, "n > 73 → n >= 73")["suggestion"]
    save(mutants)
    assert_promises_kept(mutants, "--source", "lang.py", path="t")


@pytest.mark.slow
def test_a_generator_is_used_and_an_unsteady_answer_is_never_suggested():
    source = """
    import os
    def run(body, input):
        if body.isupper():
            return "loud"
        return "quiet" if body == "a" else os.urandom(8).hex()
    """
    python_project(source, ("a", "quiet"))
    write("made.py", "from hypothesis.strategies import just\nPROGRAMS = just('Q!')")
    with open("falderal.toml", "a") as file:
        file.write('[generator]\nF = "made:PROGRAMS"\n')
    done, mutants = strength("--suggest")
    assert find(mutants, '"loud" → "XX"')["suggestion"].endswith("\n    = loud")
    assert "suggestion" not in find(mutants, "8 → 9")
    assert "no case was found for" in done.err
