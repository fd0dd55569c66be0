"""Split Scheme text into tokens and top-level forms, without reading them as data."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

_END = r"""(?=[ \t\r\n\f()";]|\Z)"""
TOKEN = re.compile(
    rf"""
      (?P<skip> (?: [ \t\n\f] | \r\n )+ | ;[^\r\n]* )
    | (?P<open> \#?\( )
    | (?P<close> \) )
    | (?P<prefix> ['`] | ,@? )
    | (?P<literal> "(?:[^"\\]|\\.)*+" | (?: \#\\(?:[a-z0-9]+|.) | \#[tf] | \#[bodx][-+]?[0-9a-f]+
                                          | [-+]?[0-9]+ | \. ) {_END} )
    | (?P<name> (?: [-+*/<=>!?$%&~^_.@a-z0-9] | :(?!:) )++ {_END} )
    | (?P<other_atom> (?: \#true | \#false | [^\s()";'`,|\[\]{{}}\#\\]++ ) {_END} )
    | (?P<unclosed> " )
    | (?P<foreign> . )
    """,
    re.VERBOSE | re.DOTALL | re.IGNORECASE | re.ASCII,
)


def _place(token: re.Match[str]) -> str:
    text, offset = token.string, token.start()
    line = text.count("\n", 0, offset) + 1
    column = offset - text.rfind("\n", 0, offset)
    return f"line {line}, column {column}"


class UnknownNotation(Exception):
    """The text uses notation beyond R5RS, so only the Scheme can read it."""

    def __init__(self, token: re.Match[str]) -> None:
        super().__init__(f"{_place(token)}: cannot tell where a form ends in notation beyond R5RS")


class Unreadable(Exception):
    def __init__(self, token: re.Match[str], why: str) -> None:
        super().__init__(f"{_place(token)}: {why}")


def split_forms(text: str) -> list[str]:
    """The text of each top-level form. Raises Unreadable or UnknownNotation."""
    return [text[span] for span in form_spans(tokenise(text))]


def tokenise(text: str) -> Iterator[re.Match[str]]:
    for token in TOKEN.finditer(text):
        if token.lastgroup == "foreign":
            raise UnknownNotation(token)
        if token.lastgroup == "unclosed":
            raise Unreadable(token, "this string is never closed")
        if token.lastgroup != "skip":
            yield token


def form_spans(tokens: Iterable[re.Match[str]]) -> list[slice]:
    """Where the top-level forms are. Raises Unreadable if the last one is not complete."""
    # The open parentheses, and the prefixes such as ' that still wait for their datum.
    unfinished: list[re.Match[str]] = []
    spans, start = [], 0
    for token in tokens:
        if not unfinished:
            start = token.start()
        if token.lastgroup in ("open", "prefix"):
            unfinished.append(token)
            continue
        if token.lastgroup == "close":
            _close_list(unfinished, token)
        while unfinished and unfinished[-1].lastgroup == "prefix":
            unfinished.pop()
        if not unfinished:
            spans.append(slice(start, token.end()))
    if unfinished:
        raise _incomplete(unfinished[-1])
    return spans


def _close_list(unfinished: list[re.Match[str]], closer: re.Match[str]) -> None:
    if not unfinished:
        raise Unreadable(closer, "unexpected )")
    opener = unfinished.pop()
    if opener.lastgroup == "prefix":
        raise _incomplete(opener)


def _incomplete(token: re.Match[str]) -> Unreadable:
    if token.lastgroup == "prefix":
        return Unreadable(token, f"nothing follows this {token[0][0]}")
    return Unreadable(token, "this ( is never closed")
