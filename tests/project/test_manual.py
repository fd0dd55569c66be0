"""The manual's commands work as written, and its links lead somewhere."""

import os
import re
import shutil
import sys
from pathlib import Path

import pytest
from markdown_it import MarkdownIt

from tests.support import BIN, ROOT, process

pytestmark = pytest.mark.usefixtures("project")
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def fences(page, tag):
    tokens = MarkdownIt().parse((ROOT / page).read_text())
    found = [token.content for token in tokens if token.type == "fence" and token.info == tag]
    assert found
    return found


def follow(page):
    """Each block must succeed, or end with status 1 where its last line says that it fails."""
    env = {**os.environ, "PATH": f"{BIN}:{os.environ['PATH']}", "CLONE": str(ROOT)}
    outputs = []
    for script in fences(page, "sh"):
        done = process("sh", "-ec", script, env=env)
        assert done.status == script.endswith("# fails\n"), f"{script}\n{done.out}{done.err}"
        outputs.append(done.out)
    return outputs


def test_the_tutorial():
    outputs = follow("docs/tutorial.md")
    assert outputs[2].endswith(", 3 fail\n")
    assert outputs[3].endswith(", 1 fail\n")
    assert "+inner" in outputs[3]
    assert "Lettish" in Path("site/index.html").read_text()
    assert Path("site/badges/lettish.svg").exists()


@pytest.mark.parametrize("page", ["docs/commands.md", "docs/ci.md", "docs/pytest.md"])
def test_the_commands_of_a_page(page):
    shutil.copytree(ROOT / "spec", "spec")
    assert any("pass" in output for output in follow(page))


def test_the_example_of_the_api():
    shutil.copytree(ROOT / "spec", "spec")
    [example] = fences("docs/api.md", "python")
    assert process(sys.executable, "-c", example) == (0, "", "")
    assert Path("matrix.html").exists()


def anchors(page):
    titles = re.findall(r"(?m)^#+ (.*)", page.read_text())
    return {re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    inlines = (
        child for token in MarkdownIt().parse(page.read_text()) for child in token.children or []
    )
    for link in (each.attrs["href"] for each in inlines if each.type == "link_open"):
        if "://" not in link:
            path, _, anchor = link.partition("#")
            target = page.parent / path if path else page
            assert target.exists(), link
            assert not anchor or anchor in anchors(target), link
