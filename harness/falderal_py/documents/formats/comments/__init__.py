"""A source file, or each piece of it, is a body, and its comments say what it expects."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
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
    lines, comments = text.split("\n"), []
    for index, line in enumerate(lines):
        found = _read_line(rules, line.removesuffix("\r"), index + 1, first_line + index)
        if isinstance(found, Comment):
            comments.append(found)
            start, end = found.stripped
            lines[index] = line[:start] + line[end:]
        elif found:
            yield found
    if (kept := "\n".join(lines)) != text:
        bare = bare._replace(body=kept)
    if not any(comment.skip for comment in comments):
        yield _conflict(comments) or _example(bare, comments)


def _read_line(rules: list[Rule], line: str, in_body: int, in_file: int) -> Comment | Remark | None:
    for rule in rules:
        if comment := rule.read(line, in_body):
            return comment._replace(line=in_file)
    for rule in rules:
        if rule.nearly_matches(line):
            return Remark(in_file, f"ignored: this nearly matches `{rule.pattern}`", "warning")
    return None


def _conflict(comments: list[Comment]) -> Remark | None:
    first_to_set: dict[str, Comment] = {}
    for comment in comments:
        for key in sorted(comment.options.keys() - {"tags"}):
            first = first_to_set.setdefault(key, comment)
            if first.options[key] != comment.options[key]:
                message = f'this and line {first.line} differ in "{key}"; keep to one of them'
                return Remark(comment.line, message)
    return None


def _example(bare: Example, comments: list[Comment]) -> Example:
    def lines(part: str) -> list[str]:
        return [comment.texts[part] for comment in comments if part in comment.texts]

    options = merge_options([bare.options, *(comment.options for comment in comments)])
    fails = lines("error") or "status" in options
    return bare._replace(
        input=text_of(lines("input")) or None,
        output=text_of(lines("output")),
        error="\n".join(lines("error")) if fails else None,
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
