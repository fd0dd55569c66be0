"""A session on the HTML page, in a real browser."""

import shutil

import pytest

from tests.support import cli
from tests.transcripts import CALC, fence, manual

sync_api = pytest.importorskip("playwright.sync_api")
pytestmark = pytest.mark.skipif(not shutil.which("chromium"), reason="chromium is not on PATH")
IS_B = "__import__('os').environ['WHO'] == 'b'"


@pytest.mark.slow
def test_each_entry_has_its_verdict_and_each_fence_its_place(project, monkeypatch):
    tables = {name: {**CALC, "env.WHO": name} for name in "ab"}
    manual(
        "# Tour\n\nFirst:\n\n" + fence("> x = '<b>'", "> x", "<b>", f"> {IS_B}", "False"),
        "Then:\n\n" + fence(f"> exit() if {IS_B} else None", "> 1 / 0", "error: by zero"),
        suite={"join": True},
        **tables,
    )
    assert cli("run", "--html", "page.html").status == 1
    monkeypatch.delenv("TMPDIR")  # The project's is too long a path for Chromium's socket.
    with sync_api.sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        tab, errors = browser.new_page(), []
        tab.on("pageerror", lambda error: errors.append(error))
        tab.goto((project / "page.html").as_uri() + "#doc=manual.md")
        tab.wait_for_selector(".session")
        blocks = tab.locator(".prose > *").evaluate_all("all => all.map(each => each.tagName)")
        verdicts = tab.locator(".entry > .verdicts").all_inner_texts()
        answers = tab.locator(".entry .answer").all_inner_texts()
        wrong = tab.locator(".entry[data-line='9'] ins").all_inner_texts()
        browser.close()
    assert (errors, blocks) == ([], ["P", "ARTICLE", "P", "ARTICLE"])
    assert [" ".join(each.split()) for each in verdicts] == [
        "✓ pass",
        "✓ pass",
        "✗ fail b ✓ pass a",
        "✗ crash b ✓ pass a",
        "✓ pass a not reached b",
    ]
    assert (answers, wrong) == (["<b>", "False", "error: by zero"], ["True"])
