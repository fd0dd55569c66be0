"""Without a subcommand, falderal-py must say just what Falderal 0.14 says."""

import re

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tests.support import (
    BIN,
    FALDERAL_PY,
    TESTS_FOR,
    block,
    cases,
    cli,
    declare,
    process,
    spec,
    write,
)

pytestmark = pytest.mark.usefixtures("project")
CAT = declare("cat") + TESTS_FOR
GUARDED = '    -> Functionality "F" is implemented by shell command "{}"\n    -> but only if shell command "{}" succeeds\n\n'  # noqa: E501

DOCUMENTS = {
    "passing": CAT + cases(("a", "a")),
    "failing": CAT + "Title\n=====\n\nOne.\n\nTwo\n" + block("| a", "| é", "= b", "= 'c\""),
    "description outlives code": CAT + "text\n" + block("code") + cases(("a", "b"), ("a", "c")),
    "reused body": CAT + block("| a", "+ i", "= b") + "Again.\n\n" + block("+ j", "? e"),
    "freestyle": CAT
    + block("a", "", "  b", "<== i", "===> x")
    + block("?> e")
    + block("| a", "=> b"),
    "two implementations": declare("tr a b") + CAT + cases(("a", "a"), ("a", "b")),
    "the same implementation twice": declare("cat") + CAT + cases(("a", "b")),
    "guards": GUARDED.format("cat", "echo x")
    + GUARDED.format("rev", "false")
    + TESTS_FOR
    + cases(("ab", "x")),
    "failed guards in a row": GUARDED.format("rev", "false") * 3 + CAT + cases(("ab", "x")),
    "only a failed guard": GUARDED.format("cat", "false") + TESTS_FOR + cases(("a", "a")),
    "crlf": (CAT + "Text\n\n" + cases(("a ", "b"))).replace("\n", "\r\n"),
    "form feeds": CAT + "\f\nPage\ftwo\n\n" + cases(("a", "b")) + "\f\n" + cases(("c", "d")),
    "unknown pragma": CAT + block("-> Colour: blue") + cases(("a", "a")),
    "empty": "",
    "no tests": CAT,
    "no implementation": TESTS_FOR + cases(("a", "a")),
    "an unused functionality": CAT + cases(("a", "a")) + block('-> Tests for functionality "G"'),
    "no functionality": cases(("a", "a")),
    "body alone": CAT + block("| a"),
    "expectation alone": CAT + block("? a"),
    "no expectation": CAT + block("| a", "+ b"),
    "two expectations": CAT + block("| a", "= b", "? c"),
    "pragma in a test": CAT + block("-> x", "| a", "= b"),
    "freestyle in two spellings": CAT + block("a", "=> b", "==> c"),
    "mixed styles": CAT + block("| a", "<= i", "= b"),
}
COMMANDS = [
    "cat",
    "cat %(test-body-file) -",
    "cat %(test-input-file) -",
    "printf '%s,%s' %(test-body-text) %(test-input-text)",
    "cat > %(output-file); echo >> %(output-file)",
    "cat > %(output-file); echo out; exit 1",
    "cat >&2; echo out; exit 3",
    "echo f > %(output-file); exit 1",
    "cat; echo >&2; false",
    "printf '\\r\\n\\n'; cat; printf '\\r\\nz\\r\\n\\r'",
    'echo "quoted  words"',
]


def assert_same(*words):
    theirs, ours = process(BIN / "falderal", *words), cli(*words)

    def steady(text):
        return re.sub(r"/\S*/tmp\w+", "TEMP", text)

    assert (ours.status, steady(ours.out), ours.err) == (
        theirs.status,
        steady(theirs.out),
        theirs.err,
    )


@pytest.mark.slow
@pytest.mark.parametrize("name", DOCUMENTS)
def test_written_documents(name):
    write("doc.md", DOCUMENTS[name])
    for flags in ([], ["-d", "--cavalier"], ["-v"]):
        assert_same(*flags, "doc.md")


@pytest.mark.slow
@pytest.mark.parametrize("command", [*COMMANDS, "kill -9 $$", "no-such-command-here"])
def test_commands(command):
    assert_same("-v", spec(command, block("| a 'b", "| $c", "+ in", "= x"), block("| d", "? zz")))


def test_definitions_hold_across_files_and_the_functionality_does_not():
    write("tests.md", TESTS_FOR + cases(("a", "b")))
    write("impl.md", declare("cat"))
    write("stray.md", cases(("a", "b")))
    assert_same("tests.md", "./impl.md")
    assert_same("tests.md", "impl.md", "stray.md")


@pytest.mark.slow
def test_exactly_256_failures_fail():
    spec("cat", cases(*((f"a{n}", "b") for n in range(256))))
    assert process(FALDERAL_PY, "spec.md") == process(BIN / "falderal", "spec.md")
    assert cli("run", "spec.md").status == 1


TEXT = st.text("ab é'\"$\\|=?>", max_size=5)
WORDS = st.text("ab é'\"$\\", max_size=5)


def marked(mark, least):
    return st.lists(TEXT.map(lambda text: mark + text), min_size=least, max_size=2)


def joined(*parts):
    return st.tuples(*parts).map(lambda lists: block(*(line for each in lists for line in each)))


def spelt(marks, least):
    return st.sampled_from(marks).flatmap(lambda mark: marked(mark, least))


PARTS = st.one_of(
    joined(marked("| ", 1), marked("+ ", 0), spelt(["= ", "? "], 1)),
    joined(marked("| ", 1), marked("+ ", 0), spelt(["= ", "? "], 1)),
    WORDS.map(lambda text: cases((text, text))),
    joined(marked("+ ", 1), spelt(["= ", "? "], 1)),
    joined(
        st.lists(WORDS, max_size=3), spelt(["<= ", "<=== "], 0), spelt(["=> ", "==> ", "??> "], 1)
    ),
    st.lists(WORDS.map(lambda text: text.lstrip() + "\n"), max_size=3).map("".join),
    st.sampled_from(["# Heading\n", "Heading\n---\n\n", "  \n", block("plain code"), TESTS_FOR]),
)
JUMBLE = st.lists(
    st.sampled_from(["| a", "+ b", "= c", "? d", "-> e", "=> f", "<= g"]), min_size=1, max_size=4
)


@pytest.mark.slow
@settings(max_examples=120, suppress_health_check=list(HealthCheck))
@given(
    st.lists(st.sampled_from(COMMANDS), min_size=1, max_size=2),
    st.lists(PARTS, max_size=6),
    st.one_of(st.just([]), st.just([]), JUMBLE),
    st.sampled_from([[], [], ["-v"], ["-b", "-v"], ["-d"], ["--cavalier"]]),
)
def test_generated_documents(commands, parts, jumble, flags):
    head = "".join(map(declare, commands)) + TESTS_FOR + cases(("first", "first"))
    assert_same(*flags, write("doc.md", head + "".join(parts) + block(*jumble)))


@pytest.mark.parametrize(
    ("command", "shown"),
    [("echo oops >&2; kill -SEGV $$", "crash: died of signal 11"), ("oops", "unavailable: oops")],
)
def test_a_false_pass_of_0_14_fails_here(command, shown):
    spec(command, block("| a", "? oops"))
    assert process(BIN / "falderal", "spec.md").status == 0
    done = cli("spec.md")
    assert done.status == 1
    assert f"Actual  : {shown}" in done.out


def test_cavalier_silences_warnings():
    spec("cat", cases(("a", "a")), "  | b\n  = b\n")
    assert cli("spec.md").err.startswith("spec.md:8: warning:")
    assert cli("--cavalier", "spec.md").err == ""


def test_a_missing_file_or_a_misspelt_command_is_a_message():
    assert cli("gone.md") == (1, "", "cannot read gone.md: No such file or directory\n")
    assert 'did you mean "run"?' in cli("rnu", "spec.md").err
    assert cli().status == 2
