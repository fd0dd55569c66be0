import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from falderal_py import load_cases
from tests.harness.documents.support import suites
from tests.support import cli, write

pytestmark = pytest.mark.usefixtures("project")
ARROW = r"(?P<body>.*) => (?P<output>.*)"


def suite(content, **keys):
    suites({"paths": "t.txt", "format": "blocks", "split": "^---$", "case": ARROW, **keys})
    return write("t.txt", content)


@pytest.mark.parametrize("ending", ["\n", "\r\n"])
@pytest.mark.parametrize("split", ["^---$", r"^---\n", r"\n---\n", "^(?=.* => )|^---$"])
@pytest.mark.parametrize("case", [ARROW, rf"\s*{ARROW}\s*"])
def test_the_newlines_around_a_piece_need_not_be_matched(ending, split, case):
    text = "\ufeffa => 1\n---\n\n\nb => 2\n\n---\n".replace("\n", ending)
    cases = load_cases(suite(text, split=split, case=case))
    found = [
        (each.line, each.end_line, each.name, each.body, each.expectation.text) for each in cases
    ]
    assert found == [(1, 1, "Block 1", "a", "1"), (5, 5, "Block 2", "b", "2")]


@settings(max_examples=50, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(st.lists(st.sampled_from([*b"a -\n\r\0\xff\x85"])).map(bytes), min_size=1))
def test_any_bytes_are_kept_and_each_piece_has_its_line(bodies):
    pieces = [b"#in\n" + body + b"\n#out\n" for body in bodies]
    case = r"(?s)#in\n(?P<body>.*)\n#out\n(?P<output>)"
    cases = load_cases(suite(b"".join(pieces), split="^(?=#in$)", case=case))
    assert [each.body.encode("utf-8", "surrogateescape") for each in cases] == bodies
    starts = [b"".join(pieces[:index]).count(b"\n") + 1 for index in range(len(pieces))]
    assert [each.line for each in cases] == starts


def test_an_empty_line_that_separates_is_no_part_of_a_piece():
    case = r"(?P<body>.*)\n(?P<output>[\s\S]*)"
    cases = load_cases(suite("a\n1\n\n\nb\n2\n", split="^$", case=case))
    assert [(each.line, each.body) for each in cases] == [(1, "a"), (5, "b")]


def test_a_file_with_a_byte_order_mark_is_decoded():
    assert load_cases(suite("é => 1\r\n".encode("utf-16")))[0].body == "é"


def test_groups_give_the_parts_and_are_fields_for_templates():
    case = r"(?P<name>\w+)(?: \[(?P<tags>.*)\])?(?: (?P<args>-.*))?\n(?P<body>.*)\n"
    case += r"(?:= (?P<output>.*)|\? (?P<error>.*)|(?P<bad>!))"
    text = "one [x y] -a 'b c'\n1\n= 2\n---\ntwo\n1\n? no\n---\nthree\n1\n!\n"
    keys = {"case": case, "body": "f(${body})", "error_if": "bad", "tags": ["all"], "args": "-d"}
    a, b, c = load_cases(suite(text, **keys))
    assert (a.name, a.body, a.tags, a.args) == ("one", "f(1)", ("x", "y", "all"), ("-a", "b c"))
    assert (b.tags, b.args) == (("all",), ("-d",))
    found = [each.expectation[:2] for each in (a, b, c)]
    assert found == [("output", "2"), ("error", "no"), ("error", "")]


def test_a_piece_keeps_its_id_when_one_like_it_comes_first():
    [alone] = load_cases(suite("a => 1"))
    assert load_cases(suite("a => 2\n---\na => 1"))[1].id == alone.id


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({}, "t.txt:4: error: this piece does not match"),
        (
            {"case": "(?P<body>.)(?: => (?P<output>.*)|.*)"},
            "t.txt:4: error: this has no expectation",
        ),
        ({"case": "(?P<body>.*)(?P<ouput>)"}, 'did you mean "output"'),
        ({"case": ".*"}, "a group named body"),
        ({"split": "("}, "bad regular expression"),
    ],
)
def test_what_is_malformed_stops_the_run(keys, message):
    suite("a => 1\n---\n\nb -> 2\n", **keys)
    done = cli("run", "--command", "cat")
    assert done.status == 2
    assert message in done.err
