"""Which language a case is in, and the colours that it gets."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from falderal_py.documents.loader import Loader
from falderal_py.model.case import Expectation
from falderal_py.reports.html import highlighting
from falderal_py.reports.html.highlighting import Highlighter, Languages
from tests.harness.reports.runs import case


def coloured_runs(text, language):
    pieces, start = [], 0
    for length, letter in re.findall(r"(\d+)(\D)", Highlighter().colours(text, language)):
        pieces.append((letter, text[start : start + int(length)]))
        start += int(length)
    return pieces


@pytest.mark.parametrize(
    ("fields", "body", "output"),
    [
        ({"functionality": "Interpret Scheme Program"}, "scheme", ""),
        ({"functionality": "Interpret Peg Program"}, "", ""),
        ({"functionality": "Interpret Regscheme Program"}, "", ""),
        ({"functionality": "Compile Lox to C++"}, "", "c++"),
        ({"functionality": "Convert CommonMark into HTML"}, "markdown", "html"),
        ({"functionality": "Run Lua", "folder": "t", "spec": "t/a.rb"}, "ruby", ""),
        ({"functionality": "Run Lua", "folder": "t", "spec": "t/a.txt"}, "lua", ""),
        ({"functionality": "Run Lua", "spec": "fenced.md", "line": 3}, "python", ""),
        ({"functionality": "Run Lua", "spec": "fenced.md", "line": 6}, "lua", ""),
        ({"language": "markdown"}, "markdown", ""),
        ({"language": "os:system"}, "", ""),
        ({"expectation": Expectation("output", "1", "json")}, "", "json"),
        ({"expectation": Expectation("error", "no", "json")}, "", ""),
    ],
)
def test_the_language(fields, body, output):
    found = Languages({"fenced.md": "# A\n\n```Python\nx\n```\n```falderal\n| a\n```\n"})
    assert (found.of_body(case(**fields)), found.of_output(case(**fields))) == (body, output)


def test_a_format_can_give_the_language(tmp_path):
    (tmp_path / "spec.txt").write_text("``` example\n*a*\n.\n<em>a</em>\n```\n")
    assert [each.language for each in Loader().load(str(tmp_path / "spec.txt")).cases] == [
        "markdown"
    ]


def test_pygments_knows_every_language_that_a_functionality_can_name():
    assert [name for name in highlighting._NAMED.values() if not highlighting.known(name)] == []


def test_runs_count_characters_and_keep_leading_blank_lines():
    coloured = [each for each in coloured_runs('\n\tif "😀": 12 # no', "python") if each[0] != "_"]
    assert coloured == [("k", "if"), ("s", '"😀"'), ("n", "12"), ("c", "# no")]


@settings(max_examples=40)
@given(st.text("(\"';#<>*`\\ \t\na1😀", max_size=20), st.sampled_from(["scheme", "md", "html"]))
def test_runs_never_reach_past_the_text(text, language):
    runs = Highlighter().colours(text, language)
    assert re.fullmatch(r"(\d+[_cksnb])*", runs)
    assert sum(map(int, re.findall(r"\d+", runs))) <= len(text) + 1


def test_past_the_limits_text_is_plain(monkeypatch):
    assert Highlighter().colours("1" * (highlighting.MAX_TEXT + 1), "python") == ""
    monkeypatch.setattr(highlighting, "MAX_PAGE", 52)
    highlighter = Highlighter()
    assert [highlighter.colours(text, "python") for text in ("123", "456", "123")] == [
        "3n",
        "",
        "3n",
    ]


def test_a_lexer_that_never_ends_is_stopped(monkeypatch):
    class Endless:
        def get_tokens_unprocessed(self, text):
            return re.match(r"(a+)+b", text)

    monkeypatch.setattr(highlighting, "_lexer", lambda language: Endless())
    monkeypatch.setattr(highlighting, "_CPU_SECONDS", 0.02)
    assert Highlighter().colours("a" * 100, "python") == ""
