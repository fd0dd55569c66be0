import json
import re
import shlex
from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from falderal_py import Example, Source, load_cases
from falderal_py.documents.formats.records import FORMAT
from tests.harness.documents.support import suites
from tests.support import cli, run, write

pytestmark = pytest.mark.usefixtures("project")


def suite(content, path="t.json", more="", **keys):
    write(path, content if isinstance(content, str) else json.dumps(content, indent=1))
    table = {"paths": path, "format": "records", "body": "${b}", "output": "${o}", **keys}
    suites(table, command="cat", more=more)
    return path


def read(*arguments, **keys):
    return load_cases(suite(*arguments, **keys))


@pytest.mark.parametrize(
    ("path", "text", "each", "lines"),
    [
        ("t.json", '[{"b": "x", "o": 1.0},\r\n {"b": "y", "o": true}]', None, [1, 2]),
        ("t.jsonl", '{"b": "x", "o": 1.0}\n\n{"b": "y", "o": true}', None, [1, 3]),
        ("t.ndjson", '{"b": "x", "o": 1.0}\n{"b": "y", "o": true}', "*", [1, 2]),
        ("t.jsonl", '{"t": [{"b": "x", "o": 1.0}]}\n{"t": [{"b": "y", "o": true}]}', "t.*", [1, 2]),
        ("t.yml", "b: x\no: 1.0\n---\nb: y\no: true\n---\n", None, [1, 4]),
        ("t.yaml", "\ufeffone:\n  b: x\n  o: 1.0\ntwo: {b: y, o: true}", "*", [1, 4]),
        ("t.toml", "[[t]]\nb = 'x'\no = 1.0\n[[t]]\nb = 'y'\no = true", "t.*", [1, 4]),
    ],
)
def test_each_syntax(path, text, each, lines):
    cases = read(text, path, **{"each": each} if each else {})
    assert [(case.body, case.expectation.text) for case in cases] == [("x", "1.0"), ("y", "true")]
    assert [case.line for case in cases] == lines
    names = ["one", "two"] if "one" in text else ["Record 1", "Record 2"]
    assert [case.name for case in cases] == names


def test_a_field_comes_from_the_innermost_object_that_has_it():
    groups = [{"b": "group", "n": "G", "t": [{"n": "a", "b": "own", "i": {"j": [0, "k"]}}, {}]}]
    keys = {"each": "g.*.t.*", "input": "${i.j.1}", "section": ["${top}", "${../n}", "${none}"]}
    a, b = read({"top": "T", "g": groups}, name="$$${n}", more="defaults = { o = 2 }", **keys)
    assert (a.body, a.input, a.name, a.section) == ("own", "k", "$a", ("T", "G"))
    assert (b.body, b.input, b.name, b.expectation.text) == ("group", None, "$G", "2")


def test_a_record_may_be_a_list_or_a_text():
    assert read([["x", [None]]], body="${0}", output="${1:json}")[0].expectation.text == "[null]"
    assert read(["x"], body="${.}", compare="any")[0].body == "x"


@pytest.mark.parametrize(
    ("record", "keys", "expected"),
    [
        ({"e": "bad"}, {}, ("error", "bad", None, None)),
        ({"e": "bad", "o": "first"}, {}, ("error", "bad", "first", None)),
        ({"e": "", "o": "x"}, {}, ("output", "x", None, None)),
        ({"e": None, "o": ""}, {}, ("output", "", None, None)),
        ({"f": True, "o": "x"}, {"error_if": "f"}, ("error", "", None, None)),
        ({"f": 0, "o": "x"}, {"error_if": "f"}, ("output", "x", None, None)),
        ({"f": False}, {"error_if": "not f"}, ("error", "", None, None)),
        ({"f": "bad"}, {"error_if": "f = bad"}, ("error", "", None, None)),
        ({"f": "", "o": "x"}, {"error_if": "f = false"}, ("output", "x", None, None)),
        ({"s": 3, "o": "x"}, {"status": "${s}"}, ("error", "", "x", 3)),
        ({"s": 0, "o": "x"}, {"status": "${s}"}, ("output", "x", None, None)),
        ({"o": "x"}, {"status": 3}, ("output", "x", None, None)),
        ({"e": "bad"}, {"status": 3}, ("error", "bad", None, 3)),
    ],
)
def test_what_a_record_expects(record, keys, expected):
    [case] = read([{"b": "", **record}], error="${e}", **keys)
    found = case.expectation
    assert (found.kind, found.text, found.output, found.status) == expected


@pytest.mark.parametrize(
    ("template", "value", "args"),
    [
        ("${a}", "-x 'y z'", ("-x", "y z")),
        ("-v ${a}", ["it's", 1], ("-v", "it's", "1")),
        (["--as=${a}", "${none}"], "it's so", ("--as=it's so",)),
        ("-v ${none}", "", ()),
    ],
)
def test_arguments(template, value, args):
    assert read([{"b": "", "o": "", "a": value}], args=template)[0].args == args


@pytest.mark.parametrize("value", ["x y", "x, y", ["x", "y"]])
def test_tags(value):
    assert read([{"b": "", "o": "", "t": value}], tags="${t}")[0].tags == ("x", "y")


@pytest.mark.parametrize(
    ("group", "message"),
    [
        ('{"t": [{"o": ""}]}', "no body: there is nothing for ${b}"),
        ('{"t": [{"b": ""}]}', "no expectation: there is nothing for ${o}"),
        ('{"t": ["a comment"]}', "no body"),
        ('{"t": [{"b": [], "o": ""}]}', "use ${b:json}"),
        ('{"t": [{"b": "", "o": "1", "o": "2"}]}', 'the key "o" is given twice'),
        ('{"t": [], "t": []}', 'the key "t" is given twice'),
        ('{"tt": []}', 'needs a table with the key "t"'),
        ('{"t": 1}', "needs a list or a table"),
    ],
)
def test_a_malformed_record_is_an_error_at_its_line(group, message):
    suite(f'[{{"t": [{{"b": "", "o": ""}}]}},\n{group}]', each="*.t.*")
    done = cli("run")
    assert (done.status, done.err[:17]) == (2, "t.json:2: error: ")
    assert message in done.err


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"body": "${b"}, "is not closed"),
        ({"body": "${b:yaml}"}, "is no field"),
        ({"each": "a..b"}, "keys and stars"),
        ({"error_if": "${f}"}, "must be a field"),
        ({"path": "t.txt"}, "give its [[suite]] a `syntax`"),
    ],
)
def test_a_bad_suite_is_refused(keys, message):
    suite([], **keys)
    done = cli("run")
    assert done.status == 2
    assert message in done.err


def test_skipped_records_are_counted():
    suite([{"b": "", "o": ""}, {"off": True}, {"off": "broken"}], skip_if="off")
    done, statuses = run()
    assert (done.status, statuses) == (0, ["pass"])
    assert "leaves out 2 cases" in done.err


@pytest.mark.parametrize(("indent", "unread"), [(1, "1 case"), (None, "2 cases")])
def test_a_record_that_another_suite_reads_is_not_left_out(indent, unread):
    write("t.json", json.dumps([{"kind": kind} for kind in "abc"], indent=indent))
    table = {"paths": "t.json", "format": "records", "body": "${kind}", "output": "${kind}"}
    suites(*({**table, "skip_if": f"not kind = {kind}"} for kind in "ab"), command="cat")
    done, statuses = run()
    assert statuses == ["pass", "pass"]
    assert f"; {unread} not read" in done.out


def test_a_common_error_does_not_bury_a_rare_one():
    suite([{"b": "x"}] * 25 + [{"o": "x"}])
    lines = cli("run").err.splitlines()
    assert len(lines) == 11
    assert "the same in 15 more places" in lines[9]
    assert "has no body" in lines[10]
    linted = cli("lint")
    assert (linted.out + linted.err).count("has no expectation") == 25


@settings(max_examples=15, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.permutations(range(6)), st.integers(1, 6))
def test_a_record_keeps_its_id_among_any_others(order, size):
    changes = [{}, {"a": "-x"}, {"o": "2"}, {"f": True}, {"t": "slow"}, {"n": "again"}]
    records = [{"b": "same", "o": "1", **change} for change in changes]
    keys = {"args": "${a}", "error_if": "f", "tags": "${t}", "name": "${n}"}
    ids = [case.id for case in read(records, **keys)]
    chosen = read([records[index] for index in order[:size]], **keys)
    assert [case.id for case in chosen] == [ids[index] for index in order[:size]]


@pytest.mark.parametrize("command", [["run"], ["report", "all.json"]])
def test_failures_on_one_line_are_named_and_rerun_alone(command):
    records = [{"n": name, "b": name, "o": "a"} for name in "abc"]
    suite(json.dumps(records), name="${n}")
    cli("run", "--json", "all.json")
    assert re.findall(r"FAIL t.json:1 \((.)\)", cli(*command, "-q").out) == ["b", "c"]
    reruns = re.findall("Rerun: falderal-py run (.*)", cli(*command).out)
    for name, rerun in zip("bc", reruns, strict=True):
        assert run(*shlex.split(rerun))[1] == ["fail"]
        assert [each["name"] for each in json.loads(Path("results.json").read_text())["cases"]] == [
            name
        ]


def test_update_says_that_it_cannot_write():
    before = Path(suite([{"b": "new", "o": "old"}])).read_text()
    done = cli("run", "--update")
    assert "t.json:2: warning: not updated" in done.out
    assert (done.status, Path("t.json").read_text()) == (1, before)


@pytest.mark.parametrize("path", ["t.json", "t.jsonl", "t.yaml", "t.toml"])
@pytest.mark.parametrize(("output", "error"), [("no: 1\n", None), (None, "")])
def test_a_new_case_is_written_as_a_record(path, output, error):
    keys = {"each": "t.*", "body": "${b}", "input": "${i:json}", "output": "${o}", "error_if": "f"}
    new = Example(1, 1, "é\n'", '{"a": [1]}', output, error)
    [back] = FORMAT.read(Source(FORMAT.write(Source("", path), new, keys), path), keys)
    assert back[2:6] == new[2:6]
