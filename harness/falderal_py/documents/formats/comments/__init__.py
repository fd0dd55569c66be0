"""A source file, or each piece of it, is a body, and its comments say what it expects."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from operator import attrgetter
from typing import Any

from falderal_py.documents.formats import Example, Format, Item
from falderal_py.documents.formats.comments.rules import RULES, Comment, Rule
from falderal_py.documents.formats.comments.writing import write
from falderal_py.documents.formats.pieces import SPLIT, pieces
from falderal_py.documents.markdown.fenced_cases import text_of
from falderal_py.documents.options import merge_options
from falderal_py.documents.source import Source, detect
from falderal_py.model.problems import Remark

_NO_RULES = "no pattern says what its comments expect; give its [[suite]] an `expect` list"


def _read(source: Source, settings: Mapping[str, Any]) -> Iterator[Item]:
    rules = [Rule(table) for table in settings.get("expect", [])]
    if not rules:
        yield Remark(1, _NO_RULES)
    elif "split" not in settings:
        yield from _case(Example(1, source.line_count(), source.text), _shown(source), 1, rules)
    else:
        for number, piece in enumerate(pieces(_shown(source), settings["split"]), 1):
            name = f"{os.path.basename(source.path)}, part {number}"
            bare = Example(*piece.span, piece.text, options={"name": name})
            for item in _case(bare, piece.text, piece.line, rules):
                # Two pieces may differ only in the comments that were stripped.
                yield item._replace(distinction=piece.text) if isinstance(item, Example) else item


def _shown(source: Source) -> str:
    """A body keeps its bytes, but its comments are read as an editor shows them."""
    mark, encoding = detect(data := source.encode())
    text = data[len(mark) :].decode(encoding, "replace") if encoding != "utf-8" else source.text
    return text.removeprefix("\ufeff")


def _case(bare: Example, text: str, first_line: int, rules: list[Rule]) -> Iterator[Item]:
    """`bare` expects nothing yet, and `text` is its body as it is shown."""
    untaken = _candidates(text.split("\n"), {rule.sign for rule in rules})
    comments = _take(rules, untaken)
    near = {line: rule for rule in reversed(rules) for line in rule.near_misses(untaken)}
    for line, rule in near.items():
        message = f"ignored: this nearly matches `{rule.pattern}`"
        yield Remark(first_line - 1 + line, message, "warning")
    if not any(comment.rule.skip for comment in comments):
        bare = _stripped(bare, text, [comment for comment in comments if comment.rule.strip])
        yield _conflict(comments, first_line - 1) or _example(bare, comments)


def _candidates(lines: list[str], signs: set[str]) -> dict[int, str]:
    """The lines that may concern a rule, by number. Most have no comment."""
    return {
        number: line.removesuffix("\r")
        for sign in signs
        for number, line in enumerate(lines, 1)
        if sign in line
    }


def _take(rules: list[Rule], lines: dict[int, str]) -> list[Comment]:
    """A line goes to the first rule that matches it, and leaves `lines`."""
    comments: list[Comment] = []
    for rule in rules:
        for comment in rule.comments(lines):
            comments.append(comment)
            del lines[comment.line]
    return sorted(comments, key=attrgetter("line"))


def _stripped(bare: Example, text: str, comments: list[Comment]) -> Example:
    if not comments:
        return bare
    lines = text.split("\n")
    for number, _, match in comments:
        line = lines[number - 1]
        lines[number - 1] = line[: match.start()] + line[match.end() :]
    return bare._replace(body="\n".join(lines))


def _conflict(comments: list[Comment], lines_before: int) -> Remark | None:
    first_to_set: dict[str, tuple[int, str]] = {}
    for comment in (each for each in comments if each.rule.options):
        line = lines_before + comment.line
        for key, value in sorted(comment.options().items()):
            first, first_value = first_to_set.setdefault(key, (line, value))
            if key != "tags" and first_value != value:
                return Remark(line, f'this and line {first} differ in "{key}"; keep to one of them')
    return None


def _example(bare: Example, comments: list[Comment]) -> Example:
    def lines(part: str) -> list[str]:
        return [comment.text(part) for comment in comments if part in comment.rule.texts]

    written = (comment.options() for comment in comments if comment.rule.options)
    options, errors = merge_options([bare.options, *written]), lines("error")
    return bare._replace(
        input=text_of(lines("input")) or None,
        output=text_of(lines("output")),
        error="\n".join(errors) if errors or "status" in options else None,
        options=options,
    )


FORMAT = Format(
    _read,
    keys={"expect": RULES, "split": SPLIT},
    options={"compare": "lines"},
    whole_file=True,
    untrimmed=True,
    write=write,
)
