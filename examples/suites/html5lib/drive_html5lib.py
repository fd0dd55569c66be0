"""Parse with the package html5lib, and write the tree as the suite does."""

from collections.abc import Iterator, Sequence
from typing import Any

import html5lib  # type: ignore[import-untyped]


def parse(body: str, input: str, args: Sequence[str]) -> str:
    parser = html5lib.HTMLParser(html5lib.getTreeBuilder("dom"))
    scripting = "script-on" in args
    if input:
        root = parser.parseFragment(body, input, scripting=scripting)
    else:
        root = parser.parse(body, scripting=scripting)
    root.normalize()
    return "\n".join(children(root, "| "))


def children(parent: Any, margin: str) -> Iterator[str]:
    for node in parent.childNodes:
        yield margin + label(node)
        if node.nodeType == node.ELEMENT_NODE:
            pairs = sorted((name(each), each.value) for each in node.attributes.values())
            yield from (f'{margin}  {key}="{value}"' for key, value in pairs)
            yield from children(node, margin + "  ")


def label(node: Any) -> str:
    if node.nodeType == node.TEXT_NODE:
        return f'"{node.data}"'
    if node.nodeType == node.COMMENT_NODE:
        return f"<!-- {node.data} -->"
    if node.nodeType == node.ELEMENT_NODE:
        return f"<{name(node)}>"
    ids = [node.publicId or "", node.systemId or ""]
    return f"<!DOCTYPE {node.name or ''}" + "".join(f' "{id}"' for id in ids if any(ids)) + ">"


def name(node: Any) -> str:
    prefix = html5lib.constants.prefixes.get(node.namespaceURI, "html")
    local = node.localName if node.nodeType == node.ATTRIBUTE_NODE else node.nodeName
    return str(node.nodeName if prefix == "html" else f"{prefix} {local}")
