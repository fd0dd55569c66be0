"""The formats `commonmark` and `fences`."""

import sys
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from falderal_py import load_cases
from tests.harness.documents.support import fence, problems, read, suites
from tests.support import cli, process, run, write

LONG = "`" * 32
CODE, OUTPUT = fence("sh", "a"), fence("output", "b")


def example(*lines, info=" example"):
    return fence(info, *lines, marker=LONG)


def test_examples_are_recognised_numbered_and_placed():
    text = "---\ntitle: Spec\n...\n\n# One\n\n## Tabs\n\nA rule.\n\n"
    text += example("", "→a", "# no heading", ".", "<p>→</p>")
    text += example("b", ".", info=" example disabled")
    text += "# Two\n" + example("```", ".", ".", info=" example table strike")
    first, last = read(text, path="spec.txt").cases
    assert (first.body, first.expectation.untrimmed) == ("\n\ta\n# no heading\n", "<p>\t</p>\n")
    assert (first.name, first.line, first.section) == ("Example 1", 11, ("One", "Tabs"))
    assert first.description == "A rule."
    assert (last.name, last.body, last.expectation.text) == ("Example 3", "```\n", ".")
    assert last.tags == last.args == ("table", "strike")


def test_bare_fences_carry_option_letters(project):
    write("a.test", fence("", "→", ".", "b") + fence(" ap", "```", ".", marker="````"))
    suites({"paths": "a.test", "format": "commonmark", "fence": ""})
    found = [(case.body, case.expectation.text, case.args) for case in load_cases("a.test")]
    assert found == [("→\n", "b", ()), ("```\n", "", ("ap",))]


def test_the_parts_of_a_case_of_fences():
    text = "# A\n\nRule.\n" + CODE + fence("input", "i") + "prints\n" + OUTPUT
    text += fence("sh", "only shown") + "# B\n" + fence("sh tags=p", "c") + OUTPUT
    text += "````{dropdown} Why\n" + fence("error status=3 tags=q", "e") + "````\n"
    document = read(text, "fences")
    one, two = document.cases
    assert (one.line, one.end_line, one.section, one.description) == (4, 13, ("A",), "Rule.")
    assert (one.body, one.input, one.expectation.text) == ("a\n", "i\n", "b")
    expected = two.expectation
    assert (expected.output, expected.text, expected.status, two.tags) == ("b", "e", 3, ("p", "q"))
    assert problems(document) == []


def test_each_language_has_its_own_suite(project):
    write("a.md", CODE + OUTPUT + fence("python", "c") + fence("error", "d"))
    table = {"paths": "a.md", "format": "fences"}
    suites(table | {"fence": "sh"}, table | {"fence": "python", "functionality": "G"})
    assert [(c.functionality, c.body) for c in load_cases("a.md")] == [("F", "a\n"), ("G", "c\n")]


@pytest.mark.parametrize(
    ("format", "text", "problem"),
    [
        ("commonmark", example("a"), '1: error: this example has no line "."'),
        ("commonmark", "```example\na\n.\n", "1: error: this fence is never closed"),
        ("commonmark", "```example\na\n.\n" + fence("example", "."), "1: error: this fence is"),
        ("commonmark", example("a", ".", info=" exmaple"), "1: warning: ignored: unknown fence"),
        ("commonmark", example("a", ".", info=" example tag=x"), "1: warning: ignored: unknown o"),
        ("commonmark", fence("example", "a", margin="    "), "1: warning: ignored: this example"),
        ("fences", OUTPUT, "1: error: this output follows no code"),
        ("fences", CODE + "# A\n" + OUTPUT, "5: error: this output follows no code"),
        ("fences", CODE + OUTPUT + OUTPUT, "7: error: this output follows a case"),
        ("fences", CODE + OUTPUT + fence("input"), "7: error: this input follows a case"),
        ("fences", CODE + fence("input"), "4: error: this input has no expectation"),
        ("fences", CODE + "```output\nb\n", "4: error: this fence is never closed"),
        ("fences", CODE + fence("ouput", "b"), "4: warning: ignored: unknown fence tag"),
        ("fences", fence("sh status=1", "a"), "1: warning: ignored: this has options"),
        ("fences", "```sh\na\n" + OUTPUT, "3: warning: ignored: inside the fence"),
        ("fences", fence("", "a") + OUTPUT, "1: warning: ignored: this has an expectation"),
        ("fences", fence("SH", "a") + OUTPUT, "1: warning: ignored: unknown fence tag"),
    ],
)
def test_a_fault_is_reported_at_its_line(project, format, text, problem):
    write("a.md", text)
    suites({"paths": "a.md", "format": format} | ({"fence": "sh"} if format == "fences" else {}))
    done = cli("list")
    assert f"a.md:{problem}" in done.err
    assert "error" not in problem or done.status == 2


@pytest.mark.parametrize(
    ("format", "before", "after"),
    [
        (
            "commonmark",
            fence("example", r"printf 'a\tb\n\nc\n'", ".", margin="> "),
            fence("example", r"printf 'a\tb\n\nc\n'", ".", "a→b", "", "c", margin="> "),
        ),
        (
            "commonmark",
            fence("example", "echo '```'", ".", "old"),
            fence("example", "echo '```'", ".", "```", marker="````"),
        ),
        (
            "fences",
            fence("sh", "echo e >&2; false") + fence("output title=x", "old"),
            fence("sh", "echo e >&2; false") + fence("error title=x", "e"),
        ),
        (
            "fences",
            fence("sh", "echo o; echo e >&2; false") + fence("output") + fence("error", "x"),
            fence("sh", "echo o; echo e >&2; false") + fence("output", "o") + fence("error", "e"),
        ),
        (
            "fences",
            fence("sh", "echo o") + OUTPUT + fence("error", "x"),
            fence("sh", "echo o") + fence("output", "o"),
        ),
    ],
)
def test_update_changes_only_the_expectation(project, format, before, after):
    def saved(text):
        return f"Before\n\n{text}\nAfter".replace("> \n", ">\n").replace("\n", "\r\n")

    write("a.md", saved(before).encode("utf-8-sig"))
    assert run("a.md", "--format", format, "--command", "sh", "--update")[1] == ["pass"]
    assert Path("a.md").read_bytes() == saved(after).encode("utf-8-sig")


def test_an_answer_that_cannot_be_written_costs_only_its_own_case(project):
    bodies = ("echo e >&2; false", "echo a", r"printf '\342\206\222'")
    write("a.md", "".join(fence("example", body, ".", "old") for body in bodies))
    done, statuses = run("a.md", "--command", "sh", "--update")
    assert statuses == ["fail", "pass", "fail"]
    assert done.out.count("not updated") == 2


LINES = st.lists(
    st.text("a \t\0>#-`~.\f", max_size=4).filter(lambda s: s.strip() != "."), max_size=3
)
PLACES = st.sampled_from([("", ""), ("", "> "), ("- x\n\n", "  "), ("!!! note\n\n", "    ")])


@settings(max_examples=60)
@given(LINES, LINES, PLACES)
def test_any_lines_come_back_as_they_were_written(body, output, place):
    def fenced(info, *lines):
        return fence(info, *lines, marker=LONG, margin=place[1])

    texts = {
        "commonmark": fenced("example", *body, ".", *output),
        "fences": fenced("sh", *body) + fenced("output", *output),
    }
    for format, text in texts.items():
        [case] = read(place[0] + text, format).cases
        assert case.body.split("\n") == [*body, ""]
        assert case.expectation.untrimmed.split("\n") == [*output, ""]


PIECES = st.sampled_from(
    [
        *("\n", "\n", "\n```", "\n```\n", "\n````", "\n.\n", "\n---\n", "\n    ", "\r", "\0", " "),
        *("example", "output", "error", "input", "{note}", "{code} ", "{", "}", "name=", '"'),
        *("> ", "- ", "# ", "!!! a", "\n: ", ":::", "<!--", "a: b", "\n:tags: ", "\\"),
    ]
)


@settings(max_examples=150)
@given(st.lists(PIECES, max_size=30).map("".join))
def test_any_text_gives_cases_or_placed_problems(text):
    for format in ("commonmark", "fences", "falderal"):
        document = read(text, format)
        last = len(document.source.lines())
        assert "failed to read" not in "".join(problems(document))
        assert all(1 <= problem.remark.line <= last for problem in document.problems)
        assert all(1 <= case.line <= case.end_line <= last for case in document.cases)


@pytest.mark.parametrize(
    ("format", "case"),
    [
        ("fences", CODE + OUTPUT),
        ("commonmark", example("a", ".", "b")),
        ("transcript", fence('transcript prompt="> "', "> a", "b")),
    ],
)
def test_an_options_pragma_holds_to_the_end_of_its_section(format, case):
    pragma = "\n    -> Options tags=slow\n    -> compare=whitespace\n\n"
    shown = fence("text", "    -> Options tags=slow")
    document = read(f"# A\n{case}{pragma}{case}## B\n{case}# C\n{shown}{case}", format)
    found = [("slow" in each.tags, each.expectation.comparison) for each in document.cases]
    plain, slow = (False, "exact"), (True, "whitespace")
    assert (found, problems(document)) == ([plain, slow, slow, plain], [])
    (warning,) = problems(read("-> Options tags=slow\n\n" + case, format))
    assert warning.startswith("doc.md:1: warning: ignored: this looks like a pragma")
    (error,) = problems(read("    -> Options colour=red\n\n" + case, format))
    assert error.startswith("doc.md:1: error:")


def test_a_status_with_no_expected_error_draws_a_warning():
    (warning,) = problems(read(fence("sh status=3", "a") + OUTPUT, "fences"))
    assert warning.startswith("doc.md:1: warning: ignored: a status is that of an expected error")


def test_a_diff_of_the_output_before_an_error_is_not_called_the_error(project):
    write("doc.md", fence("sh", "echo a; echo e >&2; exit 1") + OUTPUT + fence("error", "e"))
    done = cli("run", "doc.md", "--format", "fences", "--command", "sh")
    assert "Diff (- expected, + actual):\n    -b\n    +a\n" in done.out


def test_an_example_that_lacks_its_tag_draws_a_warning():
    text = fence("", "a", ".", "b") + fence("", "shown") + fence("text", ".") + example("c", ".")
    (warning,) = problems(read(text))
    assert warning.startswith('doc.md:1: warning: ignored: this has a line ".", but no tag')


def test_a_file_whose_format_cannot_be_told_leads_to_the_option(project):
    write("guide.md", CODE + OUTPUT)
    done = cli("run", "guide.md", "--command", "sh")
    assert (done.status, "--format" in done.err) == (2, True)


@pytest.mark.parametrize(
    "prose",
    ["~~~~~~~~~~", "```", "```` c", "`" * 40, "<!--", "<pre>", "- item\n  ~~~", "---\na: b"],
)
@pytest.mark.parametrize("after", ["", "~~~~~~~~~~\n", "`" * 40 + "\n"])
def test_no_prose_hides_an_example(prose, after):
    text = example("a", ".") + f"\n{prose}\n\n" + example("b", ".") + example("c", ".") + after
    document = read(text, path="spec.txt")
    assert ([case.body for case in document.cases], problems(document)) == (
        ["a\n", "b\n", "c\n"],
        [],
    )


def test_a_closed_fence_of_the_prose_may_show_an_example_and_a_heading():
    shown = fence("text", "# Shown", "```example", "a", ".", "```", marker="````")
    text = f"Real\n====\n\n<!--\n# Hidden\n-->\n\n{shown}" + fence("example", "b", ".")
    assert [(case.body, case.section) for case in read(text).cases] == [("b\n", ("Real",))]


def test_a_spec_is_run_without_the_markdown_parser(project):
    write("spec.txt", "# A\n\n```c\nshown\n```\n" + example("a", ".", " <IGNORE>"))
    script = "import sys, falderal_py.cli as c; c.main(sys.argv[1:]); print(*sys.modules)"
    out = process(sys.executable, "-c", script, "run", "spec.txt", "--command", "cat").out
    assert ("1 result: 1 pass" in out, "markdown_it" in out) == (True, False)
