"""Each comparison, through the formats and the adapters."""

import sys

import pytest

from falderal_py import read_results
from tests.support import block, cli, configure, results, run, spec, write

ECHO = """
import json, sys

def echo(body, input):
    if body.startswith("!"):
        raise Refused(body)
    return body

class Refused(Exception):
    pass

if __name__ == "__main__":
    for line in sys.stdin:
        request = json.loads(line)
        kind = "error" if request["body"].startswith("!") else "output"
        print(json.dumps({"id": request["id"], kind: request["body"]}), flush=True)
"""
ADAPTERS = {
    "command": {"command": "f=%(test-body-file); grep -q ! $f && cat $f >&2 && exit 1; cat $f"},
    "function": {"python": "echoing:echo", "errors": "echoing:Refused"},
    "worker": {"worker": f"{sys.executable} echoing.py"},
}
OWN_FORMAT = """
from falderal_py import Example, Format

def read(source, settings):
    for text in ("a\\n", "\\n\\na", "a\\r\\nb\\r\\n", "a\\r\\r\\nb", "\\r\\n"):
        yield Example(1, 1, text, output=text)

PLAIN, UNTRIMMED = Format(read), Format(read, untrimmed=True)
"""


def files_suite(*lines):
    with open("falderal.toml", "a") as file:
        print('[[suite]]\npaths = ["*.txt"]\nformat = "files"\nfunctionality = "F"', file=file)
        print(*lines, sep="\n", file=file)


@pytest.mark.parametrize("adapter", ADAPTERS)
def test_bytes_sees_every_line_end(project, adapter):
    write("echoing.py", ECHO)
    configure(it=ADAPTERS[adapter])
    files_suite('compare = "bytes"', 'compare_errors = "bytes"', 'output = ".out"\nerror = ".err"')
    texts = [b"a", b"a\n", b"a\r\n", b"a\n\n", b"a\xff"]
    pairs = [(given, wanted) for given in texts for wanted in texts]
    for number, (given, wanted) in enumerate(pairs):
        write(f"a{number:02}.txt", given), write(f"a{number:02}.out", wanted)
        write(f"b{number:02}.txt", b"!" + given), write(f"b{number:02}.err", b"!" + wanted)
    assert run()[1] == ["pass" if given == wanted else "fail" for given, wanted in pairs] * 2


def test_bytes_in_markdown_and_its_diff(project):
    spec(None, block("-> Options compare=bytes"), block("| a", "= a"), block("| b", "|", "= b"))
    assert run("spec.md", "--command", "cat")[1] == ["pass", "fail"]
    (mismatch,) = results()[1]["mismatches"]
    assert (mismatch["expected"], mismatch["actual"]) == ("b", r"b\n")
    write("doc.md", "```x\na\n```\n```output\na\n```\n")
    words = "doc.md", "--format", "fences", "--compare", "bytes"
    assert run(*words, "--command", "cat", "--command", "tr -d '\\n'")[1] == ["pass", "fail"]


@pytest.mark.parametrize("format", ["PLAIN", "UNTRIMMED"])
@pytest.mark.parametrize("compare", ["exact", "lines", "bytes", "html", "unordered", "substring"])
def test_a_text_matches_itself_whatever_its_line_ends(project, format, compare):
    write("falderal.toml", ""), write("own_format.py", OWN_FORMAT), write("a.case", "x")
    words = "a.case", "--format", f"own_format:{format}", "--compare", compare
    assert run(*words, "--command", "cat")[1] == ["pass"] * 5


def test_an_empty_last_line_is_trimmed_from_an_expectation_too(project):
    spec("cat", block("| a", "|", "= a", "="))
    assert run("spec.md")[1] == ["pass"]


def test_an_output_file_is_exact_unless_the_format_keeps_newlines_itself(project):
    command = "cat > %(output-file)"
    spec(command, block("| a", "|", "= a"), block("| b", "= b", "="), block("| c", "|", "= c", "="))
    assert run("spec.md")[1] == ["fail", "fail", "pass"]
    write("a.txt", "a\n"), write("a.out", "a\n")
    assert run("a.txt", "--format", "files", "--command", command)[1] == ["pass"]


@pytest.mark.parametrize(
    ("format", "texts"),
    [
        ("falderal", {"a.md": '    -> Tests for functionality "F"\n\n    | ls\n\n    | false\n'}),
        ("fences", {"a.md": "```sh\nls\n```\n\n```sh\nfalse\n```\n```input\nx\n```\n"}),
        ("commonmark", {"a.md": "```example\nls\n.\n```\n\n```example\nfalse\n.\n```\n"}),
        ("files", {"a.sh": "ls", "b.sh": "false"}),
    ],
)
def test_any_asks_only_for_success(project, format, texts):
    paths = [write(path, text) for path, text in texts.items()]
    words = *paths, "--format", format, "--compare", "any", "--command", "sh %(test-body-file)"
    assert run(*words)[1] == ["pass", "fail"]
    assert "not updated" in cli("run", *words, "--update").out


def test_only_any_may_lack_an_expectation(project):
    spec("cat", "```falderal compare=any\n| a\n```\n\n", block("| b"))
    done = cli("run", "spec.md")
    assert done.status == 2
    assert done.err.count("this test has no expectation") == 1
    assert "spec.md:9:" in done.err


def test_code_that_is_no_case_stays_in_the_description_of_the_next(project):
    write("a.md", "First.\n\n```sh\nls\n```\n\nThen.\n\n```sh\necho\n```\n```output\n```\n")
    run("a.md", "--format", "fences", "--command", "sh")
    assert read_results("results.json").results[0].case.description.startswith("First.")


def test_json_that_is_too_deep_fails_alone(project):
    for name, depth in [("a", 800), ("b", 801), ("c", 5000)]:
        write(f"{name}.txt", "[" * depth + "]" * depth)
        write(f"{name}.out", "[ " * depth + "]" * depth)
    configure(it={"command": "cat"})
    files_suite('compare = "json"')
    done, statuses = run()
    assert statuses == ["pass", "fail", "fail"]
    assert "nests more than 800 deep" in done.out
