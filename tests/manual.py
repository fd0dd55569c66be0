"""Read the manual's tables, and do what its examples show.

A fence with `title=NAME` is a file to save. An `sh` fence must succeed. In a `console` fence, each
command must succeed, or end with status 1 if it says `# fails`, and print any lines that are shown
below it, where `...` stands for any number.
"""

import os
import re
from itertools import takewhile

from markdown_it import MarkdownIt

from tests.support import BIN, ROOT, process, write


def tokens(page, heading=None):
    """Those of the page, or those between this heading and the next."""
    found = MarkdownIt().enable("table").parse((ROOT / page).read_text())
    if heading is None:
        return found
    [start] = (
        place + 2
        for place, token in enumerate(found)
        if token.type == "heading_open" and found[place + 1].content == heading
    )
    return list(takewhile(lambda token: token.type != "heading_open", found[start:]))


def fences(page, tag, heading=None):
    found = [
        token.content
        for token in tokens(page, heading)
        if token.type == "fence" and token.info.partition(" ")[0] == tag
    ]
    assert found
    return found


def listed(page, heading, *titles):
    """The names in the first column of the section's tables that have one of these titles."""
    names, title = [], None
    found = tokens(page, heading)
    for row, cell, text in zip(found, found[1:], found[2:], strict=False):
        if row.type == "tr_open" and cell.type == "th_open":
            title = text.content
        elif row.type == "tr_open" and title in titles:
            names += [each.content.split()[0] for each in text.children if each.tag == "code"]
    return names


def follow(page, heading=None):
    """Returns what each script or command printed."""
    outputs = []
    for fence in (token for token in tokens(page, heading) if token.type == "fence"):
        tag, _, path = fence.info.partition(" title=")
        if path:
            write(path, fence.content)
        elif tag == "sh":
            outputs.append(shell(fence.content))
        elif tag == "console":
            outputs += replay(fence.content)
    return outputs


def replay(session):
    outputs = []
    for entry in re.split(r"(?m)^\$ ", session)[1:]:
        command, *shown = entry.splitlines()
        outputs.append(printed := shell(command))
        lines = (r"(?:.*\n)*?" if line == "..." else re.escape(f"{line}\n") for line in shown)
        assert not shown or re.fullmatch("".join(lines), printed), f"{command}\n{printed}"
    return outputs


def shell(script):
    done = process("sh", "-ec", script, env={**os.environ, "PATH": f"{BIN}:{os.environ['PATH']}"})
    assert done.status == script.endswith("# fails"), f"{script}\n{done.out}{done.err}"
    return done.out
