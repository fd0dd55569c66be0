"""Each syntax gives the values of an independent parser, with their true lines."""

import json
import tomllib
from contextlib import suppress

import pytest
import tomlkit
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from falderal_py.documents.formats.records import json_data, toml_data, yaml_data
from falderal_py.documents.formats.records.values import Malformed, as_json

PARSERS = {
    "json": json_data.parse,
    "jsonl": json_data.parse_lines,
    "yaml": yaml_data.parse,
    "toml": toml_data.parse,
}
TEXTS = st.text("a []{}#=,.:'\"\\\né", max_size=6)
VALUES = st.recursive(
    TEXTS | st.integers() | st.booleans(),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(TEXTS, inner, max_size=3),
    max_leaves=6,
)
WRITERS = [
    ("json", json.dumps),
    ("json", lambda data: json.dumps(data, indent=1, ensure_ascii=False)),
    ("jsonl", json.dumps),
    ("yaml", lambda data: yaml.dump(data, default_style='"' if "." in repr(data) else None)),
    ("yaml", lambda data: yaml.dump(data, default_flow_style=True, default_style='"', width=20)),
    ("toml", tomlkit.dumps),
]


@pytest.mark.parametrize(("syntax", "dump"), WRITERS)
@settings(max_examples=50)
@given(values=st.lists(VALUES, min_size=1, max_size=3))
def test_values_come_back_and_each_record_spans_its_own_lines(syntax, dump, values):
    records = [{"A": f"START{n}", "m": value, "z": f"END{n}"} for n, value in enumerate(values)]
    text = dump({"tests": records})
    data = PARSERS[syntax](text)
    root = data.root[0] if data.spans(data.root) and data.is_stream else data.root
    expected = tomllib.loads(text) if syntax == "toml" else {"tests": records}
    assert json.loads(as_json(root)) == expected
    data.spans(root)
    lines, spans = text.split("\n"), data.spans(root["tests"])
    assert len(spans) == len(records)
    for n, (first, last) in spans.items():
        assert f"START{n}" in "".join(lines[first - 1 : first + 2])
        assert f"END{n}" in "".join(lines[first - 1 : last])
        assert n == 0 or first >= spans[n - 1][1]


@pytest.mark.parametrize("syntax", PARSERS)
@settings(max_examples=150)
@given(st.lists(st.sampled_from([*"[]{}\"',:=#-&*|.\n \0a1", "<<", "a = ", ": "])).map("".join))
def test_any_text_is_parsed_or_refused_at_a_line(syntax, text):
    try:
        as_json(PARSERS[syntax](text).root)
    except Malformed as error:
        assert all(1 <= each.line <= text.count("\n") + 2 for each in error.remarks)
        if syntax == "toml":
            with suppress(tomllib.TOMLDecodeError):
                pytest.fail(f"refused {tomllib.loads(text)}")


@pytest.mark.parametrize(
    ("syntax", "text", "expected"),
    [
        ("json", "[1.0, 1E400, -0, 0.10]", "[1.0, 1E400, -0, 0.10]"),
        ("json", "9" * 5000, "9" * 5000),
        ("json", r'["\ud800", "\u00e9", {"a": 1, "a": 2}]', r'["\ud800", "é", {"a": 1, "a": 2}]'),
        ("yaml", "[1.0, 1e3, +.5, 010, 0x10, 0o10, 2.]", "[1.0, 1e3, 0.5, 10, 16, 8, 2.0]"),
        (
            "yaml",
            "[no, 12:30, 2001-01-01, '1', !!str 2]",
            '["no", "12:30", "2001-01-01", "1", "2"]',
        ),
        ("yaml", "[True, ~, -.inf]", "[true, null, -Infinity]"),
        ("yaml", "- &a {x: 1, y: 2}\n- {<<: *a, y: 3}", '[{"x": 1, "y": 2}, {"y": 3, "x": 1}]'),
        ("yaml", "- a\x85b\u2028c", '["a\x85b\u2028c"]'),
        ("toml", "a = [1.50, 1_000, 0xff, +1e06, nan]", '{"a": [1.50, 1000, 255, 1e06, NaN]}'),
        ("toml", "a . 'b' = 1979-05-27 07:32:00Z # c", '{"a": {"b": "1979-05-27 07:32:00Z"}}'),
    ],
    ids=lambda value: value[:20],
)
def test_numbers_and_texts_stay_as_they_were_written(syntax, text, expected):
    assert as_json(PARSERS[syntax](text).root) == expected


@pytest.mark.parametrize(
    ("syntax", "text", "spans"),
    [
        ("json", '{"t": [\n"]",\n\n{\n"a": "\\"}"\n}, 3]}', [(2, 2), (4, 6), (6, 6)]),
        (
            "yaml",
            "t:\n# no\n- a: |\n    x\n    y\n- &r\n  a: \u2028\n\n- *r\n",
            [(3, 5), (6, 7), (9, 9)],
        ),
        (
            "toml",
            '[[t]]\na = """\n[[t]]\n"""\n[[t.u]]\n[o]\n# [[t]]\n[[ "t" ]]\n',
            [(1, 5), (8, 8)],
        ),
        ("toml", "t = [ # [\n  {a = ']'},\n\n  [1,\n 2]]", [(2, 2), (4, 5)]),
    ],
)
def test_lines(syntax, text, spans):
    data = PARSERS[syntax](text)
    data.spans(data.root)
    assert list(data.spans(data.root["t"]).values()) == spans


BOMB = "- &a0 x\n" + "".join(f"- &a{n + 1} [*a{n}, *a{n}]\n" for n in range(60))


@pytest.mark.parametrize(
    ("syntax", "text", "lines", "words"),
    [
        ("json", '[\n{"a": 1}\n{"a": 2}]', [3], "not valid JSON"),
        ("jsonl", "{}\n{\n\n{} {}\n", [2, 4], "not valid JSON"),
        ("yaml", "- a\n- b: c: d\n", [2], "not valid YAML"),
        ("yaml", "- é\n- \x01\n", [2], "not valid YAML"),
        ("yaml", "- a\n- &r [*r]\n", [2], "anchor &r"),
        ("yaml", BOMB, [25], "aliases expand past the limit"),
        ("toml", "a = 1\na = 2\n", [2], "not valid TOML"),
        *((each, "[" * 50_000, [1], "nest") for each in ("json", "yaml")),
        ("toml", "a = " + "[" * 50_000, [1], "nested past the limit"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_file_that_cannot_be_parsed(syntax, text, lines, words):
    with pytest.raises(Malformed) as caught:
        PARSERS[syntax](text)
    assert [each.line for each in caught.value.remarks] == lines
    assert words in caught.value.remarks[0].message
