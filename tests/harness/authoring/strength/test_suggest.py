import re
from pathlib import Path

import pytest

from tests.harness.authoring.strength.projects import find, python_project, strength
from tests.support import cli, write

pytestmark = pytest.mark.usefixtures("project")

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


def test_pasted_suggestions_pass_and_catch_what_they_were_made_for():
    python_project(GRADES, ("rate the mark 5", "low"), ("rate 90", "high"))
    done, mutants = strength("--suggest")
    assert find(mutants, BOUNDARY)["suggestion"] == "    | 73\n    = low"
    assert "suggestion" in find(mutants, "words[1] + words[1] → words[1] - words[1]")
    assert "Add this after the case at spec.md:" in done.out and "    | 73\n    = low" in done.out
    paste(mutants)
    served = {each["id"] for each in mutants if "suggestion" in each}
    assert {each["status"] for each in strength()[1] if each["id"] in served} == {"caught"}


def test_a_suggestion_is_in_the_format_of_its_suite():
    python_project(GRADES)
    write("cases.md", "```example\n5\n.\nlow\n```\n\n```example\n90\n.\nhigh\n```\n")
    with open("falderal.toml", "a") as file:
        file.write('[[suite]]\npaths = ["cases.md"]\nformat = "commonmark"\nfunctionality = "F"\n')
    suggestion = find(strength("--suggest", path="cases.md")[1], BOUNDARY)["suggestion"]
    assert "example\n73\n.\nlow\n```" in suggestion
    write("cases.md", suggestion + "\n")
    assert cli("run").out.endswith("1 pass\n")


def test_suggested_files_can_all_be_saved_and_each_is_then_run():
    python_project(GRADES)
    write("t/low_test.x", "5")
    write("t/low_test.out", "low")
    with open("falderal.toml", "a") as file:
        file.write('[[suite]]\npaths = ["t/*_test.x"]\nformat = "files"\nfunctionality = "F"\n')
    done, mutants = strength("--suggest", path="t/low_test.x")
    shown = "\n".join({each.get("suggestion", "") for each in mutants})
    for name, text in re.findall(r"(?ms)^==> (t/\S+) <==\n(.*?)(?=^==>|\Z)", shown):
        write(name, text)
    new = done.out.count("Save this as a new case")
    assert new > 1 and cli("run").out.endswith(f" results: {new + 1} pass\n")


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
