"""Write a new case: its program, with comments that the suite's rules read as what it expects.

Each rule is run backwards, which no regular expression allows in general. So the caller must read
the result back.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from falderal_py.documents.formats import Example
from falderal_py.documents.source import Source

Table = Mapping[str, Any]

_HOLE = re.compile(r"\$(\d|line|\$)")
# One item of a pattern: the start of a group; or an escape, a set or a character, and its repeat.
_ITEM = re.compile(r"(\((?:\?P<\w+>|\?[:>])?)|(\\.|\[\^?\]?(?:\\.|[^]])*\]|.)([*+?]?)[?+]?", re.S)
_BLANKS = re.compile(r"\\s| |\[(?: |\\[st])+\]")


def write(source: Source, example: Example, settings: Mapping[str, Any]) -> str:
    """The program keeps its line numbers, which its errors may cite."""
    rules: Sequence[Table] = settings["expect"]
    lines = [_uncommented(line, rules) for line in example.body.removesuffix("\n").split("\n")]
    texts = {"error": example.error, "input": example.input, "output": example.output}
    placed: dict[int, str] = {}
    free: list[str] = []
    for part, text in texts.items():
        free += _comments(part, text or "", rules, example.options, placed)
    free += _for_options(example, rules, [*placed.values(), *free])
    if len(free) == 1 and len(lines) not in placed and _can_follow(lines[-1], free[0], rules):
        placed[len(lines)] = free.pop()
    return _joined(lines, placed, free)


def _joined(lines: list[str], placed: Mapping[int, str], free: list[str]) -> str:
    # An error at the end of the text is on a line after the last, which a newline would move.
    is_at_end = max(placed, default=0) > len(lines)
    lines = lines + [""] * (max(placed, default=0) - len(lines))
    for number, comment in placed.items():
        lines[number - 1] = f"{lines[number - 1]} {comment}" if lines[number - 1] else comment
    return "\n".join([*lines, *free]) + ("" if is_at_end and not free else "\n")


def program_of(body: str, settings: Mapping[str, Any]) -> str:
    """A body without what it expects, and without the lines that have no code."""
    rules: Sequence[Table] = settings["expect"]
    marks = {re.split(r"[\w\s]", _inverted(rule["pattern"], {}).lstrip())[0] for rule in rules}
    lines = (_uncommented(line, rules).rstrip() for line in body.split("\n"))
    starts = tuple(f"{mark} " for mark in marks if mark)
    return "".join(f"{x}\n" for x in lines if x and not f"{x.lstrip()} ".startswith(starts))


def _uncommented(line: str, rules: Sequence[Table]) -> str:
    found = next(filter(None, (re.search(rule["pattern"], line) for rule in rules)), None)
    return line[: found.start()].rstrip() if found else line


def _can_follow(code: str, comment: str, rules: Sequence[Table]) -> bool:
    """A pattern may want a line of its own."""
    return _uncommented(f"{code} {comment}", rules) == code


def _comments(
    part: str, text: str, rules: Sequence[Table], options: Table, placed: dict[int, str]
) -> Iterator[str]:
    """Those that may stand anywhere. One that names its own line is put in `placed`."""
    usable = [rule for rule in rules if _serves(rule, part, str(options.get("status", "")))]
    while text:
        for rule in usable:
            found = _reader(rule[part], rule.get("escape", False)).match(text)
            values = found.groupdict() if found else {}
            line = int(values.get("_line", 0))
            if found and line not in placed:
                break
        else:
            raise ValueError(f"no rule of its suite can expect this {part}")
        comment = _inverted(rule["pattern"], values)
        if line:
            placed[line] = comment
        else:
            yield comment
        text = text[found.end() :]


def _serves(rule: Table, part: str, status: str) -> bool:
    own = str(rule.get("status", status))
    return part in rule and (not status or own == status or "$" in own)


def _for_options(example: Example, rules: Sequence[Table], written: list[str]) -> Iterator[str]:
    """Comments for the options that no other comment has set."""
    done = {key for rule in rules for x in written if re.search(rule["pattern"], x) for key in rule}
    for rule in (rule for rule in rules if not {"input", "output", "error"} & set(rule)):
        for key in sorted((example.options.keys() & rule) - done):
            if found := _reader(str(rule[key]), False).match(str(example.options[key])):
                done.add(key)
                yield _inverted(rule["pattern"], found.groupdict())


def _reader(template: str, is_pattern: bool) -> re.Pattern[str]:
    """Matches what a template could give, to the end of a line. A hole is the group `_1`, say."""
    pattern = ""
    for index, piece in enumerate(_HOLE.split(template)):
        if index % 2 == 0 or piece == "$":
            pattern += piece if is_pattern else re.escape(piece)
        elif f"<_{piece}>" in pattern:
            pattern += f"(?P=_{piece})"
        else:
            pattern += r"(?P<_line>[1-9]\d{0,4})" if piece == "line" else f"(?P<_{piece}>.*)"
    return re.compile(rf"(?:{pattern})(?:\n|\Z)")


def _inverted(pattern: str, values: Mapping[str, str]) -> str:
    """A plain text that the pattern may match, with these values in its groups."""
    groups = 0
    # For each open group: its number, or 0, and the text of each of its alternatives so far.
    stack = [(0, [""])]
    for opening, atom, repeat in _ITEM.findall(pattern):
        if opening:
            captures = opening[-1] != ":" and opening != "(?>"
            groups += captures
            stack.append((groups * captures, [""]))
        elif atom == "|":
            stack[-1][1].append("")
        elif atom == ")":
            number, texts = stack.pop()
            stack[-1][1][-1] += values.get(f"_{number}", "" if repeat in ("?", "*") else texts[0])
        else:
            stack[-1][1][-1] += _plain(atom, repeat)
    return stack[0][1][0] if not values.get("_0") else values["_0"]


def _plain(atom: str, repeat: str) -> str:
    if _BLANKS.fullmatch(atom):
        return " "
    return "" if repeat in ("?", "*") or atom in ("^", "$", r"\b") else atom[-1]
