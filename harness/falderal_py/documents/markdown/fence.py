"""A fenced block, as every Markdown format sees it: its language, its options and its content."""

from __future__ import annotations

import re
import shlex
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from falderal_py.documents.options import Options, split_options
from falderal_py.model.errors import suggestion
from falderal_py.model.problems import Remark, advice

# MyST's directives whose argument is the language of their content.
CODE_DIRECTIVES = ("code-block", "code-cell", "code", "sourcecode")
_LITERAL_DIRECTIVES = (*CODE_DIRECTIVES, "falderal", "raw", "math", "eval-rst", "parsed-literal")
_DIRECTIVE = re.compile(r"\{([A-Za-z][\w:+-]*)\}")
_DIRECTIVE_OPTION = re.compile(r":([\w-]+):(?:\s+(.*))?")
_YAML_OPTION = re.compile(r"([\w-]+):(?:\s+(.*))?")
_QUOTED = r""""(?:[^"\\]|\\.)*+"|'[^']*+'"""
_WORD = re.compile(rf"(?:{_QUOTED}|\\.|[^\s{{}}])++")
_NEAR_OPTION = 0.75
# Coming near any later option is only advice, since a document may be older than that option.
_LINTED_OPTIONS = ("compare", "compare_errors", "status", "tags", "args", "name", "prelude")


class Fence(NamedTuple):
    """Lines count from 1. `line` opens it, and `content` is those from `first_line` on."""

    line: int
    first_line: int
    # From the file, without the margin: tabs and NULs are as they were written.
    content: list[str]
    closed: bool
    # What a list, a quote or an admonition puts before each of its lines.
    margin: str
    marker: str
    # All that follows the marker.
    info: str
    language: str
    # The other words and classes. A class keeps its dot.
    words: tuple[str, ...]
    # Each `key=value`, quoted as in a shell; both ours and those of other tools.
    attributes: tuple[str, ...]

    @property
    def last_line(self) -> int:
        """The last line of its content."""
        return self.first_line + len(self.content) - 1

    @property
    def end_line(self) -> int:
        return self.last_line + self.closed

    @property
    def lines(self) -> range:
        """The numbers of all its lines, with its markers."""
        return range(self.line, self.end_line + 1)

    @property
    def holds_markdown(self) -> bool:
        """Whether it is a MyST directive such as `{note}`, which may hold other fences."""
        directive = _DIRECTIVE.match(self.info)
        return directive is not None and directive[1] not in _LITERAL_DIRECTIVES

    def is_tagged(self, tag: str) -> bool:
        return tag == self.language or f".{tag}" in self.words

    def options(self) -> dict[str, str]:
        """The options of a case that it sets."""
        return self._read_options()[0]

    def errors(self) -> list[Remark]:
        """Why it cannot be read as a case."""
        if not self.closed or self._runs_into_the_next():
            return [Remark(self.line, f"this fence is never closed; end it with {self.marker}")]
        return []

    def warnings(self) -> Iterator[Remark]:
        """Other tools have attributes too, so only one that is nearly ours is remarked on."""
        yield from self._read_options()[1]
        for key in (each.partition("=")[0] for each in self.attributes):
            near = suggestion(key.lower(), Options._fields, _NEAR_OPTION)
            if near and key not in Options._fields:
                yield self._warning(key, f'ignored: unknown option "{key}"{near}')
        for word in self.words:
            if word.rstrip(":") in Options._fields:
                message = f'ignored: "{word}" has no value; write key=value, with no space'
                yield self._warning(word, message)

    def _warning(self, key: str, message: str) -> Remark:
        is_near_miss = suggestion(key.lower().rstrip(":"), _LINTED_OPTIONS, _NEAR_OPTION)
        return Remark(self.line, message, "warning", rule="near-miss" if is_near_miss else "advice")

    def with_margin(self, lines: Iterable[str]) -> list[str]:
        """These lines as they must be written to stand in this fence."""
        return [self.margin + line if line else self.margin.rstrip() for line in lines]

    def _read_options(self) -> tuple[dict[str, str], list[Remark]]:
        options: dict[str, str] = {}
        faults = []
        for attribute in self.attributes:
            try:
                if (key := attribute.partition("=")[0]) in options:
                    raise ValueError(f'the option "{key}" is given twice')
                options |= split_options(attribute) if key in Options._fields else {}
            except ValueError as error:
                faults.append(advice(self.line, f"ignored: {error}"))
        return options, faults

    def _runs_into_the_next(self) -> bool:
        openers = (self.marker + self.language, self.marker + " " + self.language)
        reopened = (line.startswith(openers) for line in self.content)
        return bool(self.language) and any(reopened)


def wrappers(fences: Sequence[Fence]) -> list[Fence]:
    """Those that hold other fences, as MyST's `{note}` may."""
    return [fence for fence, after in pairwise(fences) if after.line <= fence.last_line]


def read_fence(
    lines: Sequence[str], line: int, last_line: int, closed: bool, marker: str, above: str = ""
) -> Fence:
    """`lines` are the file's, and `above` is a line of attributes that precedes the fence."""
    left, _, info = lines[line - 1].partition(marker)
    info, margin = info.strip(), _margin(left)
    content = without_margin(lines[line:last_line], margin)
    language, words, attributes = _read_info(info, above)
    if _DIRECTIVE.match(info):
        content, more = _split_directive(content)
        attributes += more
    first_line = last_line - len(content) + 1
    return Fence(
        line, first_line, content, closed, margin, marker, info, language, words, attributes
    )


def _margin(left: str) -> str:
    """A list's bullet becomes spaces on the lines below it, and a quote mark may take a space."""
    return re.sub(r">$", "> ", re.sub(r"[^>\t]", " ", left))


def without_margin(lines: Sequence[str], margin: str) -> list[str]:
    if not margin:
        return list(lines)
    pattern = re.compile("".join(" {0,3}>?" if mark == ">" else mark + "?" for mark in margin))
    return [pattern.sub("", line, 1) for line in lines]


def _read_info(info: str, above: str) -> tuple[str, tuple[str, ...], tuple[str, ...]]:
    """The language, the words and the attributes of `a b=c`, `{.a b=c}` or `{code-block} a`."""
    parts = [part.rstrip(",") for part in _WORD.findall(f"{info} {above}")]
    attributes = tuple(part for part in parts if "=" in part[1:])
    words = [part for part in parts if "=" not in part[1:]]
    language, others = _take_language(words, is_directive=info.startswith("{"))
    return language, others, attributes


def _take_language(words: list[str], is_directive: bool) -> tuple[str, tuple[str, ...]]:
    if is_directive and words and words[0] in CODE_DIRECTIVES:
        words = words[1:]
    for index, word in enumerate(words):
        if not word.startswith("#"):
            return word.removeprefix("."), (*words[:index], *words[index + 1 :])
    return "", tuple(words)


def _split_directive(content: list[str]) -> tuple[list[str], tuple[str, ...]]:
    """A directive's options open its content, as `:key: value` lines or between `---` lines."""
    if content[:1] == ["---"] and "---" in content[1:]:
        end = content.index("---", 1) + 1
        options = [_YAML_OPTION.fullmatch(line) for line in content[:end]]
    else:
        options = [*map(_DIRECTIVE_OPTION.fullmatch, content), None]
        end = options.index(None)
    if end and content[end : end + 1] == [""]:
        end += 1
    return content[end:], tuple(_attribute(each) for each in options[:end] if each)


def _attribute(option: re.Match[str]) -> str:
    value = (option[2] or "").strip()
    if option[1] == "tags":
        value = re.sub(r"""[][" ']""", "", value)
    elif option[1] != "args" and re.fullmatch(_QUOTED, value):
        value = value[1:-1]
    return f"{option[1]}={shlex.quote(value)}"
