"""The manual's examples work as written, and its links lead somewhere."""

import re
import shutil
import sys
from pathlib import Path

import pytest
from markdown_it import MarkdownIt

from tests.manual import fences, follow, replay
from tests.support import ROOT, process, run, write

pytestmark = pytest.mark.usefixtures("project")
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def test_the_readme_in_a_fresh_clone():
    shutil.copytree(ROOT / "spec", "spec")
    shutil.copy(ROOT / "pyproject.toml", ".")
    write(".venv/bin/activate", "")  # The commands are on the path already.
    follow("README.md")
    assert "tower3" in Path("matrix.html").read_text()
    targets = re.findall(r"(?m)^    make (\S+)", (ROOT / "README.md").read_text())
    assert targets == ["run", "test"]
    assert all(f"\n{target}:" in (ROOT / "Makefile").read_text() for target in targets)


@pytest.mark.slow
@pytest.mark.parametrize("guide", ["spec", "suite", "implementation", "ci"])
def test_a_guide(guide):
    assert follow(f"docs/guides/{guide}.md")


@pytest.mark.slow
def test_the_guide_to_fuzzing():
    [finding] = follow("docs/guides/gaps.md", "Search for a disagreement")
    assert re.search(r"\| .*  ", finding)


def test_an_example_must_print_what_it_shows():
    replay("$ seq 3\n1\n...\n3\n$ false   # fails\n")
    for wrong in ("$ seq 3\n1\n3\n", "$ seq 3\n...\n2\n", "$ false\n", "$ true   # fails\n"):
        with pytest.raises(AssertionError):
            replay(wrong)


@pytest.mark.parametrize(
    "page", ["docs/commands.md", pytest.param("docs/pytest.md", marks=pytest.mark.slow)]
)
def test_the_commands_of_a_page(page):
    shutil.copytree(ROOT / "spec", "spec")
    assert any("pass" in output for output in follow(page))


@pytest.mark.parametrize(
    ("format", "count"), [("comments", 1), ("records", 2), ("blocks", 2), ("fences", 1)]
)
def test_the_example_of_a_format(format, count):
    follow("docs/formats.md", f"`{format}`")
    done, statuses = run("--command", "sh")
    assert (done.err, statuses) == ("", ["pass"] * count)


@pytest.mark.slow
def test_the_example_of_the_api():
    shutil.copytree(ROOT / "spec", "spec")
    [example] = fences("docs/api.md", "python")
    assert process(sys.executable, "-c", example) == (0, "", "")
    assert Path("matrix.html").exists()


def anchors(page):
    titles = re.findall(r"(?m)^#+ (.*)", page.read_text())
    return {re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles}


def links(page):
    """Each link and picture, as its file and its anchor."""
    for token in MarkdownIt().enable("table").parse(page.read_text()):
        for each in token.children or []:
            link = each.attrs.get("href") or each.attrs.get("src")
            if link and "://" not in link:
                path, _, anchor = link.partition("#")
                yield (page.parent / path).resolve() if path else page, anchor


@pytest.mark.parametrize(
    "page", [*PAGES, ROOT / "examples/suites/README.md"], ids=lambda page: page.name
)
def test_links(page):
    for target, anchor in links(page):
        assert target.exists()
        assert not anchor or anchor in anchors(target)


def test_the_readme_leads_to_every_page():
    assert set(PAGES[1:]) <= {target for target, _ in links(PAGES[0])}


def test_the_pages_that_the_source_names_exist():
    sources = (path for top in ("harness", "adapters") for path in (ROOT / top).rglob("*.py"))
    named = {name for path in sources for name in re.findall(r"docs/\S+\.md", path.read_text())}
    assert named
    assert [name for name in named if not (ROOT / name).exists()] == []
