"""Warn about what looks like a test or a pragma, but is not read as one."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import chain, groupby, pairwise

from falderal_py.documents.formats.falderal.blocks import INDENT, TAG, Parsed
from falderal_py.documents.formats.falderal.pragmas import KEYWORD
from falderal_py.documents.markdown.fence import Fence
from falderal_py.documents.markdown.outline import blanked
from falderal_py.model.errors import suggestion
from falderal_py.model.problems import Remark, not_read

# Whatever can stand left of an introducer: blanks, quote marks, a list's bullet, a comment's start.
_LINE = re.compile(
    r"(?P<margin>(?:[\s>\ufeff\u200b]|(?:--|//|[#;%]+)(?=  |\t)"
    r"|(?:[-*]|\d+[.)]|<!--)(?=\s)|\+(?=\s+(?:\||->)))*+)"
    r"(?:(?P<free>(?:=+|\?+)>(?=[\s\w(\"']|$))|(?P<arrow>->)|(?P<test>\||\+(?=\s))"
    r"|(?P<expectation>[=?]{1,2}(?![=?])))"
)
# The name as a word, but not as part of a file's name such as falderal.toml.
_MENTION = rf"(?i:(?<![^\W_]){TAG}(?![.-]?\w))"
_OPENER = re.compile(rf"[\s>*+\-\d.)]*+(`{{3,}}+|~{{3,}}+|:{{3,}}+)(?=[^`]*+$).*?{_MENTION}")
_TEST = "a test"
_NO_INTRODUCER = (
    "a line of its block has no introducer; add one, or set that line off with a blank line"
)


def find_near_misses(
    lines: list[str], fences: list[Fence], items: list[Parsed]
) -> Iterator[Remark]:
    spans = [range(each.line, each.end_line + 1) for each in items if not isinstance(each, Remark)]
    unread = blanked(lines, spans)
    for fence in fences:
        yield from _check_fence(fence, unread)
    prose = blanked(unread, map(_literal_lines, fences))
    taken = set(chain.from_iterable(spans))
    remarked = {item.line for item in items if isinstance(item, Remark)}
    for first, run in _runs(prose):
        if remarked.isdisjoint(range(first, first + len(run))):
            yield from _as_one(list(_check_run(run, first, taken)), run)


def _as_one(misses: list[Remark], run: list[str]) -> Iterator[Remark]:
    """One warning is enough for a run, but all its tests count, and so does a fenced body."""
    if misses:
        has_body = any(_OPENER.match(above) and "|" in line for above, line in pairwise(run))
        yield misses[0]._replace(unread=_cases(misses) or int(has_body))


def _cases(misses: Iterable[Remark]) -> int:
    return sum(each.unread for each in misses)


def _literal_lines(fence: Fence) -> range:
    """The lines that are meant as they are: all those of a fence that names a language."""
    literal = fence.language and fence.closed and not fence.holds_markdown
    last = fence.last_line if literal or fence.is_tagged(TAG) else fence.line
    return range(fence.line, last + 1)


def _runs(lines: list[str]) -> Iterator[tuple[int, list[str]]]:
    """Each run of lines that are not blank, after the number of its first."""
    number = 1
    for filled, group in groupby(lines, lambda line: bool(line.strip())):
        run = list(group)
        if filled:
            yield number, run
        number += len(run)


def _check_fence(fence: Fence, unread: list[str]) -> Iterator[Remark]:
    """`unread` has the file's lines, less those of the tests and pragmas that were read."""
    if fence.is_tagged(TAG):
        return
    found = list(_hidden_openers(fence))
    if _is_nearly_ours(fence):
        message = f'ignored: unknown fence tag "{fence.info}"; did you mean "{TAG}"?'
        found.insert(0, Remark(fence.line, message, "warning"))
    if found:
        runs = _runs(unread[fence.line : _literal_lines(fence)[-1]])
        cases = sum(_cases(_check_run(run, 1, set())) for _, run in runs)
        yield from (found[0]._replace(unread=cases), *found[1:])


def _hidden_openers(fence: Fence) -> Iterator[Remark]:
    for number, line in enumerate(fence.content, fence.first_line):
        inner = _OPENER.match(line)
        # Whoever shows a fence inside a fence closes the outer one, with another marker.
        if inner and (inner[1].startswith(fence.marker) or not fence.closed):
            message = f"ignored: inside the fence of line {fence.line}; close that one first"
            yield Remark(number, message, "warning")


def _is_nearly_ours(fence: Fence) -> bool:
    if suggestion(fence.language, [TAG], 0.7):
        return True
    if fence.holds_markdown:  # Its words are a title, and its content is checked as prose.
        return False
    if re.search(_MENTION, " ".join([fence.language, *fence.words])):
        return True
    return TAG in fence.info.lower() and any(_check_run(fence.content, fence.first_line, set()))


def _check_run(run: list[str], first: int, taken: set[int]) -> Iterator[Remark]:
    """`taken` has the numbers of the lines that were read as tests or pragmas."""
    start: int | None = None
    ended = -2
    for index, line in enumerate(run):
        number, match = first + index, _LINE.match(line)
        if not match:
            yield from _check_opener(line, number)
            continue
        if match.lastgroup == "test" and start is None:
            start = index
        if _ends_test(match, start is not None):
            if ended < index - 1:  # Or else it is a further line of the same expectation.
                yield _miss(run, first, index if start is None else start, index, _TEST)
            start, ended = None, index
        elif what := _lone_line(match, _touches(number, first + len(run) - 1, taken)):
            yield _miss(run, first, index, index, what)


def _check_opener(line: str, number: int) -> Iterator[Remark]:
    opener = _OPENER.match(line)
    if opener and opener[1][0] != ":":
        message = "ignored: Markdown sees no fence here; check its indent and nesting"
        yield Remark(number, message, "warning")


def _ends_test(match: re.Match[str], after_body: bool) -> bool:
    return match.lastgroup == "free" or (match.lastgroup == "expectation" and after_body)


def _touches(number: int, last_of_run: int, taken: set[int]) -> bool:
    return number - 1 in taken or (number + 1 in taken and number == last_of_run)


def _lone_line(match: re.Match[str], touches_a_test: bool) -> str | None:
    """What a line with an introducer looks like by itself, if anything."""
    if match.lastgroup == "arrow":
        return "a pragma" if KEYWORD.match(match.string, match.end()) else None
    return "a line of the test beside it" if touches_a_test else None


def _miss(run: list[str], first: int, start: int, stop: int, what: str) -> Remark:
    matches = filter(None, map(_LINE.match, run[start : stop + 1]))
    causes = (_margin_fault(match) or _introducer_fault(match) for match in matches)
    why = next(filter(None, causes), _NO_INTRODUCER)
    loses_cases = what == _TEST or "include" in run[start].lower()
    return not_read(first + start, f"ignored: this looks like {what}, but {why}", int(loses_cases))


def _margin_fault(match: re.Match[str]) -> str | None:
    margin, after = match["margin"], _next_character(match)
    if odd := re.search(r"[^\x20-\x7e\t]", margin + (after if after.isspace() else "")):
        name = "a non-breaking space" if odd[0] in "\xa0\u202f" else "an invisible character"
        return f"it has {name} (U+{ord(odd[0]):04X}); use ordinary spaces"
    if margin.strip():
        return f"it is in a list, a quote or a comment; put it in a {TAG} fence"
    if margin not in (INDENT, "\t"):
        return f"it is indented by {len(margin.expandtabs(4))}; indent it by four spaces"
    return None


def _introducer_fault(match: re.Match[str]) -> str | None:
    mark, after = match["expectation"], _next_character(match)
    if mark and len(mark) > 1:
        return f'"{mark}" is no introducer; write "{mark[0]}"'
    if match.lastgroup != "arrow" and after != " " and (after or match.lastgroup == "free"):
        return f'"{match[0].strip()}" lacks the space after it; add one'
    return None


def _next_character(match: re.Match[str]) -> str:
    return match.string[match.end() : match.end() + 1]
