"""Each source file is a body, and the suite's patterns pick what it expects from its comments."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from falderal_adapters.keys import FLAG
from falderal_py.documents.formats import Example, Format, Item
from falderal_py.documents.formats.comments.rules import RULES, Comment, Rule
from falderal_py.documents.markdown.fenced_cases import text_of
from falderal_py.documents.options import merge_options
from falderal_py.documents.source import Source, detect, unix
from falderal_py.model.problems import Remark

_NO_RULES = "no pattern says what its comments expect; give its [[suite]] an `expect` list"


def _read(source: Source, settings: Mapping[str, Any]) -> Iterator[Item]:
    rules = [Rule(table) for table in settings.get("expect", [])]
    if not rules:
        yield Remark(1, _NO_RULES)
        return
    comments: list[Comment] = []
    for number, line in enumerate(_lines(source), 1):
        found = _read_line(rules, line, number)
        if isinstance(found, Comment):
            comments.append(found)
        elif found:
            yield found
    if not any(comment.skip for comment in comments):
        yield _conflict(comments) or _example(source, comments, settings.get("quiet", False))


def _read_line(rules: list[Rule], line: str, number: int) -> Comment | Remark | None:
    for rule in rules:
        if comment := rule.read(line, number):
            return comment
    for rule in rules:
        if rule.nearly_matches(line):
            return Remark(number, f"ignored: this nearly matches `{rule.pattern}`", "warning")
    return None


def _lines(source: Source) -> list[str]:
    """The body keeps its bytes, but its comments are read as an editor shows them."""
    mark, encoding = detect(data := source.encode())
    text = data[len(mark) :].decode(encoding, "replace") if encoding != "utf-8" else source.text
    return unix(text).removeprefix("\ufeff").split("\n")


def _conflict(comments: list[Comment]) -> Remark | None:
    first_to_set: dict[str, Comment] = {}
    for comment in comments:
        for key in sorted(comment.options.keys() - {"tags"}):
            first = first_to_set.setdefault(key, comment)
            if first.options[key] != comment.options[key]:
                message = f'this and line {first.line} differ in "{key}"; keep to one of them'
                return Remark(comment.line, message)
    return None


def _example(source: Source, comments: list[Comment], quiet: bool) -> Example:
    def lines(part: str) -> list[str]:
        return [comment.texts[part] for comment in comments if part in comment.texts]

    options = merge_options(comment.options for comment in comments)
    fails = lines("error") or "status" in options
    return Example(
        1,
        source.line_count(),
        source.text,
        text_of(lines("input")) or None,
        text_of(lines("output")),
        "\n".join(lines("error")) if fails else None,
        options,
        quiet=quiet,
    )


FORMAT = Format(
    _read,
    keys={"expect": RULES, "quiet": FLAG},
    options={"compare": "lines"},
    whole_file=True,
    untrimmed=True,
)
