"""Reading transcripts, in a suite and inside a Falderal document."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from falderal_adapters.outcome import Outcome, tidy
from falderal_py.authoring.edits import apply_edits
from falderal_py.documents.formats import Example
from falderal_py.documents.formats.transcript import FORMAT
from falderal_py.documents.formats.transcript.notation import Notation
from falderal_py.documents.source import Source
from falderal_py.model.problems import Remark
from tests.support import TESTS_FOR, block, cases, cli, spec, write
from tests.transcripts import CALC, exchanges, fence, load, manual, text

pytestmark = pytest.mark.usefixtures("project")
OWN = 'transcript prompt="> "'


def problems(path="manual.md"):
    return [str(problem) for problem in load(path).problems]


def test_entries_span_lines_have_no_answer_or_expect_an_error():
    lines = [
        "> a",
        "> b",
        "...  c",
        "...",
        "1",
        "",
        "... 2",
        "",
        "> d",
        "out",
        "error: x",
        "y",
        ">",
    ]
    manual(fence(*lines))
    (case,) = load().cases
    assert exchanges(case) == [
        ("a", "output", ""),
        ("b\n c\n", "output", "1\n\n... 2"),
        ("d", "error", "x\ny"),
    ]
    assert case.expectation.answers[2].output == "out"
    assert [entry.line for entry in case.entries] == [2, 3, 10]
    assert case.tags == ("session",)


def test_a_backslash_makes_a_marked_line_part_of_the_answer():
    manual(fence("> a", r"\... b", r"\> c", r"\\> d", r"\error: e", r"\n"))
    assert exchanges(load().cases[0]) == [("a", "output", "... b\n> c\n\\> d\nerror: e\n\\n")]


def test_a_suite_names_the_fence_and_the_prompts_and_a_fence_may_differ():
    manual(
        fence("sqlite> select", "   ...> 1;", "1", info="sql"),
        fence("> not ours"),
        fence("$ ls", info='sql prompt="$ " tags=shell name=listing'),
        suite={"fence": "sql", "prompt": "sqlite>", "continuation": "   ...> "},
    )
    first, second = load().cases
    assert exchanges(first) == [("select\n1;", "output", "1")]
    assert (second.body, second.tags, second.name) == ("ls", ("session", "shell"), "listing")


def test_the_id_does_not_depend_on_the_answers():
    manual(fence("> a", "> b"))
    before = load().cases[0].id
    manual(fence("> a", "1", "> b", "error: 2"))
    assert load().cases[0].id == before


@pytest.mark.parametrize(("suite", "word"), [({"join": True}, ""), ({}, " join=true")])
def test_the_fences_of_a_section_can_be_one_session(suite, word):
    manual(
        "# A\n\n" + fence("> 1") + "Prose.\n\n" + fence("> 2", info="transcript join=false"),
        fence("> 3", info="transcript" + word) + "## B\n\n" + fence("> 4"),
        suite=suite,
    )
    assert [case.body for case in load().cases] == ["1\n3", "2", "4"]


def test_a_whole_file_can_be_one_session():
    apart = fence("> 2", info="transcript join=false")
    manual("# A\n" + fence("> 1") + "# B\n" + apart + fence("> 3"), suite={"join": "file"})
    assert [case.body for case in load().cases] == ["1\n3", "2"]


@pytest.mark.parametrize(
    ("prefix", "kind", "answer"), [("", "output", "error: a\n!! b"), ("!!", "error", "b")]
)
def test_a_suite_says_what_starts_an_error(prefix, kind, answer):
    manual(fence("> 1", "error: a", "!! b"), suite={"error_prefix": prefix})
    assert exchanges(load().cases[0]) == [("1", kind, answer)]


RST = """\
Sums
~~~~

A literal block::

   >>> a
   1

   2
   >>> b
   ... c

.. note::

   Prose at the same depth.

   >>> d
   3

   >>> e

   More prose.

>>> f
  4

The end.
"""


def indented(path, content, **keys):
    manual(suite={"paths": [path], **keys}, calc=CALC)
    return load(write(path, content))


def test_indented_sessions_are_read_outside_markdown():
    document = indented("a.rst", RST, prompt=">>> ")
    assert [(case.line, exchanges(case)) for case in document.cases] == [
        (6, [("a", "output", "1\n\n2"), ("b\nc", "output", "")]),
        (17, [("d", "output", "3"), ("e", "output", "")]),
        (24, [("f", "output", "  4")]),
    ]
    assert document.problems == ()
    (whole,) = indented("a.rst", RST, prompt=">>> ", join="file").cases
    assert whole.body == "a\nb\nc\nd\ne\nf"


def test_a_prompt_may_have_the_indent_of_its_block():
    cram = "$ prose\n\n  $ a\n  > b\n  1\n  \n   2\nProse\n  $ c\n"
    first, second = indented("a.t", cram, prompt="  $ ", continuation="  > ").cases
    assert (exchanges(first), second.line) == ([("a\nb", "output", "1\n\n 2")], 9)


def test_a_file_with_a_fence_is_markdown_whatever_its_name():
    (case,) = indented("a.mdx", "- A quote:\n\n  > no entry\n\n" + fence("> 1")).cases
    assert case.body == "1"


def test_a_quote_at_the_margin_or_a_bare_prompt_is_no_session():
    document = indented("a.txt", "> a quote\n\n  > 1\nThe prompt is\n  >\n")
    assert ([case.body for case in document.cases], document.problems) == (["1"], ())


def test_an_indented_session_is_updated_in_place():
    indented("a.rst", "Sum::\n\n\t> 1 + 1\n\t3\n\t> 4\n\nEnd.\n")
    cli("run", "--update")
    assert text("a.rst") == "Sum::\n\n\t> 1 + 1\n\t2\n\t> 4\n\t4\n\nEnd.\n"


@settings(max_examples=60)
@given(st.lists(st.tuples(st.sampled_from(["", " ", "  "]), st.sampled_from([">>> a", "b", ""]))))
def test_every_line_with_a_prompt_is_in_just_one_indented_session(lines):
    source = Source("\n".join(map("".join, lines)), "a.rst")
    examples = list(FORMAT.read(source, {"prompt": ">>> "}))
    covered = [line for each in examples for line in range(each.line, each.end_line + 1)]
    assert len(covered) == len(set(covered))
    assert {number for number, (_, line) in enumerate(lines, 1) if line == ">>> a"} <= set(covered)


@pytest.mark.parametrize(
    ("document", "message"),
    [
        (fence("1 + 1", "2"), 'manual.md:1: error: this session has no entry; start one with "> "'),
        ("```transcript\n> 1\n", "manual.md:1: error: this fence is never closed"),
        (fence("> 1", info='transcript prompt=""'), '1: error: "prompt" must be text on one line'),
        (fence("> 1", info="transcript join=yes"), '1: error: "join" must be true or false'),
        (fence("> 1", info='transcript promt="> "'), '"promt"; did you mean "prompt"?'),
        (fence("> 1", info="transcript join"), '1: warning: ignored: "join" has no value'),
        (fence("Welcome!", "> 1"), "2: warning: ignored: what comes before the first prompt"),
        (fence("> 1", info="transcipt"), "1: warning: ignored: unknown fence tag"),
        (block("```transcript", "> 1", "```"), "1: warning: ignored: Markdown sees no fence"),
        ("```c\nint x;\n" + fence("> 1"), "3: warning: ignored: inside the fence of line 1"),
        (fence("> 1", "(", info="transcript compare=regex"), "2: error: bad regular expression"),
        (
            fence("> 1", info="transcript join=true name=a")
            + fence("> 2", info="transcript name=b"),
            '5: error: an earlier fence of this session has another "name"',
        ),
    ],
)
def test_a_fault_is_reported_at_its_line(document, message):
    manual(document)
    assert message in "\n".join(problems())


def test_a_falderal_document_holds_sessions_under_its_pragmas():
    session = fence("> a", "    | not", "    = a test", info=OWN)
    spec(None, cases(("1", "1")), block("-> Options compare=whitespace"), session)
    document = load("spec.md")
    assert [(case.functionality, case.body) for case in document.cases] == [("F", "1"), ("F", "a")]
    assert document.cases[1].expectation.answers[0].comparison == "whitespace"
    assert document.problems == ()


def test_an_included_session_keeps_its_entries():
    write("part.md", fence("> a", "1", info=OWN) + cases(("1", "1")))
    spec(None, block('-> Include tests from "part.md"'))
    assert exchanges(load("spec.md").cases[0]) == [("a", "output", "1")]


def test_in_a_falderal_document_a_fence_without_a_prompt_is_no_test_and_says_so():
    spec(None, fence("> a"), cases(("1", "1")))
    assert len(load("spec.md").cases) == 1
    (warning,) = problems("spec.md")
    assert warning.startswith("spec.md:4: warning: ignored: here a session must state its prompt")


def test_a_pragma_cannot_stand_within_a_joined_session():
    spec(None, fence("> a", info=f"{OWN} join=true"), TESTS_FOR, fence("> b"))
    assert problems("spec.md") == [
        "spec.md:7: error: this stands within the joined session of line 4; move it"
    ]


def test_a_file_may_be_in_a_suite_of_each_format_and_else_loses_no_test_in_silence():
    manual(TESTS_FOR, cases(("1", "1")), fence("> a"))
    (warning,) = problems()
    assert warning.startswith("manual.md:1: warning: ignored: its Falderal tests")
    with open("falderal.toml", "a") as settings:
        settings.write('[[suite]]\npaths = ["manual.md"]\nformat = "falderal"\n')
    assert (sorted(case.body for case in load().cases), problems()) == (["1", "a"], [])


def test_a_folder_search_warns_of_transcripts_that_no_suite_names():
    spec("cat", cases(("1", "1")), path="docs/spec.md")
    write("docs/tour.md", fence("> a"))
    assert "tour.md" in cli("run", "docs").err


def test_the_stand_in_for_falderal_says_that_it_leaves_sessions_out():
    done = cli(spec("cat", fence("> a", info=OWN), cases(("1", "1"))))
    assert (done.status, "Total test runs: 1, failures: 0" in done.out) == (0, True)
    assert "spec.md:6: warning: ignored: Falderal 0.14 has no sessions" in done.err


def test_lint_tells_a_repeated_session_from_a_contradicted_one():
    manual(fence("> a", "1"), fence("> a", "1"), fence("> a", "2"), calc=CALC)
    done = cli("lint", "manual.md")
    assert "manual.md:7: warning: duplicate of manual.md:2" in done.out + done.err
    assert "manual.md:12: warning: contradicts manual.md:2" in done.out + done.err


PIECES = ["> ", ">", ">>> ", "... ", "...", "error:", "\\", "```", " ", "\t", "\n", "a", "é", "# "]
TEXTS = st.lists(st.sampled_from(PIECES), max_size=6).map("".join)
OUTPUTS = TEXTS.map(lambda text: Outcome("output", tidy(text)))
ERRORS = st.builds(lambda text, out: Outcome("error", tidy(text), stdout=tidy(out)), TEXTS, TEXTS)
ANSWERS = OUTPUTS | ERRORS
NOTATIONS = st.sampled_from(
    [Notation(), Notation(">>> "), Notation(">", ">>"), Notation("> ", "  "), Notation("\\> ")]
)
ENTRIES = st.lists(st.sampled_from(["a", " a", "> a", "error:"]), min_size=1, max_size=3)


def read_one(source, notation):
    (example,) = FORMAT.read(source, notation._asdict())
    return example, [(each.entry.text, each.answer) for each in example.layout]


@settings(max_examples=150)
@given(st.lists(st.tuples(ENTRIES.map("\n".join), ANSWERS), min_size=1, max_size=4), NOTATIONS)
def test_whatever_answers_are_filled_in_are_read_back(session, notation):
    typed = [line for entry, _ in session for line in notation.write_entry(entry)]
    source = Source(fence(*typed))
    example, _ = read_one(source, notation)
    outcome = Outcome("output", answers=tuple(answer for _, answer in session))
    filled = apply_edits(source, FORMAT.rewrite(source, example, outcome))
    assert read_one(filled, notation)[1] == session


OPENERS = ["```transcript", "```transcript join=true", '```transcript prompt="', "> ```transcript"]


@settings(max_examples=150)
@given(st.lists(TEXTS | st.sampled_from([*OPENERS, "```", "> a"]), max_size=10))
def test_any_text_is_read_and_no_fence_is_lost_in_silence(lines):
    source = Source("\n".join(lines), "a.md")
    items = list(FORMAT.read(source, {}))
    noted = {item.line for item in items if isinstance(item, Remark)}
    noted |= {
        each.fence.line for item in items if isinstance(item, Example) for each in item.layout
    }
    assert {each.line for each in source.outline().fences if each.is_tagged("transcript")} <= noted
