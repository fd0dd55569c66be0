"""Render a line of prose so that it runs nothing, fetches nothing and has no dead link."""

from __future__ import annotations

import posixpath
import re
from collections.abc import Container
from typing import Any
from urllib.parse import unquote, urlencode

from markdown_it import MarkdownIt
from markdown_it.token import Token

from falderal_py.documents.markdown.parser import extend
from falderal_py.model.text import one_line, printable

# This preset has tables and strikethrough, and escapes raw HTML.
MARKDOWN = extend(MarkdownIt("js-default"))
_EXTERNAL = re.compile(r"https?://|mailto:", re.IGNORECASE)


def route(**parts: str) -> str:
    """A link within the page, as `main.js` reads it."""
    return "#" + urlencode({key: one_line(value) for key, value in parts.items() if value})


class Inline:
    """For text written in `spec` and shown in `document`, one of the page's `documents`."""

    def __init__(self, spec: str, document: str, documents: Container[str]) -> None:
        self.spec, self.document, self.documents = spec, document, documents
        # Parsing the blocks of `spec` puts its link references here.
        self.env: dict[str, Any] = {}

    def html(self, text: str) -> str:
        tokens = self._parse(text)
        link: Token | None = None
        for token in tokens:
            if token.type == "link_open":
                link = token
                self._set_target(token, str(token.attrs.pop("href")))
            elif token.type == "link_close" and link:
                token.tag, link = link.tag, None
            elif token.type == "image":
                self._as_link(token, linked=link is not None)
        # A character reference such as `&#27;` can produce a control character.
        return printable(MARKDOWN.renderer.render(tokens, MARKDOWN.options, self.env))

    def plain(self, text: str) -> str:
        return one_line("".join(map(_words, self._parse(text))))

    def _parse(self, text: str) -> list[Token]:
        return MARKDOWN.parseInline(text, self.env)[0].children or []

    def _set_target(self, token: Token, target: str) -> None:
        path, _, anchor = map(unquote, target.partition("#"))
        beside = posixpath.normpath(posixpath.join(posixpath.dirname(self.spec), path))
        document = beside if path else self.document
        if _EXTERNAL.match(target):
            token.attrs.update(href=target, rel="noreferrer")
        elif document in self.documents:
            token.attrs.update(href=route(doc=document, at=anchor))
        else:
            token.tag, token.attrs = "span", {"class": "unlinked", "title": target}

    def _as_link(self, image: Token, linked: bool) -> None:
        """An image that is not in the document itself becomes a link to it."""
        source = str(image.attrs["src"])
        if source.lower().startswith("data:"):
            return
        opener, closer = Token("link_open", "span", 1), Token("link_close", "span", -1)
        if not linked:
            opener.tag = "a"
            self._set_target(opener, source)
            closer.tag = opener.tag
        label = Token("text", "", 0, content=f"[image: {_words(image) or unquote(source)}]")
        image.type, image.children = "inline", [opener, label, closer]


def _words(token: Token) -> str:
    if token.type == "image":
        return "".join(map(_words, token.children or []))
    return " " if token.type.endswith("break") else token.content
