"""The HTML report, used in a real browser."""

import shutil

import pytest

from falderal_adapters.outcome import Outcome
from falderal_py.model.case import Expectation
from falderal_py.model.problems import Unread
from falderal_py.reports import history, html
from falderal_py.reports.html import pagination
from tests.harness.reports.runs import (
    HOSTILE,
    PARTIAL,
    SHOWN,
    case,
    every_status,
    load,
    result,
    run_of,
    text_everywhere,
    with_every_option,
)

sync_api = pytest.importorskip("playwright.sync_api")
expect = sync_api.expect
pytestmark = pytest.mark.skipif(not shutil.which("chromium"), reason="chromium is not on PATH")

DESKTOP, PHONE = {"width": 1280, "height": 800}, {"width": 340, "height": 700}
BODIES = "main > section:not([hidden]) .body"


@pytest.fixture(scope="module")
def tab():
    expect.set_options(timeout=30_000)
    with sync_api.sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        yield browser.new_page()
        browser.close()


@pytest.fixture
def visit(tab, tmp_path):
    """Opens a run's page, which must raise no error and ask for nothing but itself."""
    trouble = []
    listeners = {
        "pageerror": lambda error: trouble.append(error),
        "console": lambda message: trouble.append(message.text),
        "request": lambda request: request.is_navigation_request() or trouble.append(request.url),
    }
    for event, listener in listeners.items():
        tab.on(event, listener)

    def visit(run, address="", size=DESKTOP):
        path = tmp_path / "matrix.html"
        path.write_text(html.render(run), "utf-8")
        tab.set_viewport_size(size)
        tab.goto(f"{path.as_uri()}#{address}")
        return tab

    yield visit
    for event, listener in listeners.items():
        tab.remove_listener(event, listener)
    assert trouble == []


def mixed():
    """Each body says how `a` and `b` fare on it."""
    wrong, other = Outcome("output", "3"), Outcome("output", "forty two")
    rows = {
        "both pass": [("pass", None), ("pass", None)],
        "b fails": [("pass", None), ("fail", wrong)],
        "fail alike": [("fail", wrong), ("fail", wrong)],
        "fail apart": [("fail", wrong), ("fail", other)],
        "a is known": [("xfail", wrong), ("pass", None)],
        "a xpasses": [("xpass", None), ("pass", None)],
        "b is missing": [("pass", None), ("unavailable", Outcome("unavailable", reason="get it"))],
        "both object": [("pass", Outcome("error", "no!")), ("pass", Outcome("error", "oh no"))],
    }
    lines, results = ["# Calc", ""], []
    for number, (body, row) in enumerate(rows.items()):
        section = "First" if number < 3 else "Second"
        lines += [f"## {section}", ""] * (number in (0, 3)) + [f"Rule *{number}*.", ""]
        expected = Expectation("error", "no") if body == "both object" else case().expectation
        example = case(len(lines) + 1, body=body, section=(section,), expectation=expected)
        lines += [f"    | {body}", "    = 2", ""]
        for impl, (status, outcome) in zip("ab", row, strict=True):
            results.append(result(example, impl, status, outcome=outcome))
    return run_of(*results, sources={"spec/Calc.md": "\n".join(lines)})


@pytest.mark.slow
def test_from_a_cell_down_to_the_case_and_back(visit):
    page = visit(mixed())
    expect(page.locator("#verdict")).to_have_text("✗ 6 results are not as expected")
    expect(page.locator("#summary .cell")).to_have_text(["✗ 5/8", "✗ 4/8"])
    page.get_by_label("b on Calc").click()
    expect(page.locator(BODIES)).to_have_text(["b fails", "fail alike", "fail apart"])
    card = page.locator("#list .case").last
    expect(card.locator("del")).to_have_text(["2", "2"])
    expect(card.locator("ins")).to_have_text(["forty·two", "3"])
    card.locator(".place").click()
    target = page.locator("#document .target")
    expect(target).to_be_focused()
    expect(target).to_be_in_viewport()
    expect(page.locator(".prose p:has(+ .target) em")).to_have_text("3")
    page.locator("#document").get_by_label("a on Second").click()
    expect(page.locator(BODIES)).to_have_text(["fail apart", "a xpasses"])
    for view in ("#document", "#list", "#overview"):
        page.go_back()
        expect(page.locator(view)).to_be_visible()


@pytest.mark.slow
def test_back_returns_to_where_the_reader_was(visit):
    page = visit(mixed(), "show=all")
    link = page.locator("#list .place").last
    link.click()
    expect(page.locator(".target")).to_be_in_viewport()
    page.go_back()
    expect(link).to_be_in_viewport()
    expect(page.locator("#list h1")).not_to_be_in_viewport()


def test_filters(visit):
    page = visit(mixed())
    for name, bodies in {
        "Failures 4": ["b fails", "fail alike", "fail apart", "a xpasses"],
        "Known failures 1": ["a is known"],
        "Disagreements 3": ["b fails", "fail apart", "a is known"],
    }.items():
        page.get_by_role("link", name=name, exact=True).click()
        expect(page.locator(BODIES)).to_have_text(bodies)
    page.select_option("#pick-impl", "b")
    expect(page.locator("#filters b")).to_have_text(["8", "3", "0", "3"])


def test_search_reads_examples_outputs_and_reasons(visit):
    page = visit(mixed())
    for words, bodies in {
        "BOTH": ["both pass", "both object"],
        "forty two": ["fail apart"],
        "prints floats": ["a is known", "a xpasses"],
        ".*": [],
    }.items():
        page.fill("#search", words)
        expect(page.locator("#found")).to_contain_text(words)
        expect(page.locator(BODIES)).to_have_text(bodies)
    page.go_back()
    expect(page.locator("#overview")).to_be_visible()
    expect(page.locator("#search")).to_have_value("")


def test_every_verdict_has_words_and_every_answer_can_be_read(visit):
    run = every_status()
    page = visit(run, "doc=spec/Calc.md")
    shown = [" ".join(text.split()[1:]) for text in page.locator(".verdict").all_text_contents()]
    assert sorted(shown) == sorted(f"{each.status} {each.impl}" for each in run.results)
    page.get_by_text("What 2 more implementations gave").click()
    expect(page.locator(".account")).to_have_count(5)
    expect(page.locator(".known")).to_have_text("prints floats")


def test_a_known_failure_is_folded_in_its_document(visit):
    page = visit(mixed(), "doc=spec/Calc.md")
    card = page.locator("#document .case.xfail")
    expect(card.locator(".diff")).to_have_count(0)
    card.get_by_text("What 1 implementation gave").click()
    expect(card.locator("ins")).to_have_text("3")


def test_a_pass_in_other_words_can_be_read(visit):
    example = case(expectation=Expectation("error", "no"))
    answers = {"a": "no", "b": "oh no"}
    results = (result(example, impl, outcome=Outcome("error", answers[impl])) for impl in answers)
    page = visit(run_of(*results), "show=all")
    page.get_by_text("What 1 implementation gave").click()
    expect(page.locator(".actual")).to_have_text("oh no")


def test_a_diff_points_at_the_difference(visit):
    example = case(expectation=Expectation("output", "same\n(a 😀 c)"))
    failed = result(example, status="fail", outcome=Outcome("output", "same\n(a 😁 c)"))
    page = visit(run_of(failed), "show=all")
    expect(page.locator(".diff > *")).to_have_text(["same", "(a·😀·c)", "(a·😁·c)"])
    expect(page.locator(".diff b")).to_have_text(["😀", "😁"])


def test_by_keyboard_alone(visit):
    page = visit(mixed())
    focused = page.locator(":focus")
    for key in ("Tab", "Enter", *["Tab"] * 4, "ArrowDown", "ArrowDown"):
        page.keyboard.press(key)
    expect(focused).to_have_attribute("aria-label", "b on Calc: 4 pass, 3 fail, 1 unavailable")
    page.keyboard.press("Enter")
    expect(focused).to_have_text("Failures")
    page.keyboard.type("jjjk")
    expect(focused.locator(".body")).to_have_text("fail alike")
    page.keyboard.type("/fail apart")
    expect(page.locator(BODIES)).to_have_text(["fail apart"])


@pytest.mark.slow
def test_no_case_is_missing_from_the_pages(visit, tmp_path, monkeypatch):
    monkeypatch.setattr(pagination, "PAGE_WEIGHT", 200)
    tests = [f"## S{n}\n\n    | case {n}\n    = x\n\n" for n in range(110)]
    head = '    -> Tests for functionality "F"\n\n    -> Include tests from "b.md"\n\n'
    run = load(tmp_path, {"a.md": head + "".join(tests[10:]), "b.md": "".join(tests[:10])})
    page = visit(run)
    for start in ("#summary .document", "#filters a"):
        page.locator(start).first.click()
        view, seen = page.locator("main > section:not([hidden])"), []
        for number in range(1, 10):
            expect(view.locator(".pager b").first).to_contain_text(f"{number} of")
            seen += page.locator(BODIES).all_text_contents()
            if not view.locator("[rel=next]").count():
                break
            view.locator("[rel=next]").first.click()
        assert sorted(seen) == sorted(f"case {n}" for n in range(110))
    page.locator("#list .place").last.click()
    expect(page.locator(".target .body")).to_have_text("case 109")
    page.get_by_text("Cases passed, by section").click()
    page.locator("#document").get_by_text("Show more rows (10 left)").click()
    expect(page.locator(".sections tbody tr")).to_have_count(111)


def test_text_stays_text(visit):
    page = visit(text_everywhere(HOSTILE))
    expect(page.locator("#summary .impl").first).to_have_text(SHOWN)
    page.locator("#summary .cell").first.click()
    expect(page.locator("#list :is(.body, .part pre, .verdict mark)")).to_have_text([SHOWN] * 4)
    page.locator("#list .place").click()
    expect(page.locator(".target .body")).to_have_text(SHOWN)
    page.locator(".sections .cell").last.click()
    expect(page.locator("#list .known")).to_have_text(SHOWN)
    expect(page.locator("script")).to_have_count(2)


GREENS = """() => [...document.querySelectorAll("body *")].filter((element) => {
    const [red, green, blue] = getComputedStyle(element).color.match(/[\\d.]+/g).map(Number);
    return green > red + 40 && green > blue + 20;
}).length"""


@pytest.mark.parametrize("warning", PARTIAL)
def test_a_partial_run_says_so_and_has_no_green(visit, warning):
    page = visit(PARTIAL[warning], "show=all")
    expect(page.locator("#caveats")).to_be_visible()
    expect(page.locator("#caveats")).to_contain_text(warning)
    expect(page.locator("#verdict")).to_have_text("! Not a full run")
    assert page.evaluate(GREENS) == 0


def test_a_whole_run_is_green(visit):
    page = visit(run_of(result(case())))
    expect(page.locator("#verdict")).to_have_text("✓ Every result is as expected")
    assert page.evaluate(GREENS) > 0


@pytest.mark.parametrize("address", ["doc=gone.md", "impl=gone", "doc=spec/Calc.md&case=gone"])
def test_a_stale_link_says_so(visit, address):
    expect(visit(mixed(), f"{address}&page=-x&show=constructor").locator("#lost")).to_be_visible()


def test_the_theme_follows_the_system_until_chosen(visit):
    def is_dark():
        colour = page.evaluate("getComputedStyle(document.body).backgroundColor")
        return int(colour[4:].split(",")[0]) < 128

    page = visit(mixed())
    assert not is_dark()
    page.emulate_media(color_scheme="dark")
    assert is_dark()
    page.click("#theme")
    page.reload()
    assert not is_dark()
    page.evaluate("localStorage.clear()")
    page.emulate_media(color_scheme="light")


def test_nothing_overflows_a_phone(visit):
    long = "w" * 200
    wide = text_everywhere(long)
    results = [*wide.results, *(result(case(), f"impl{n}") for n in range(35))]
    page = visit(run_of(*results, sources={f"{long}.md": f"# {long}\n## {long}\n"}), size=PHONE)
    steps = ["h1", ".document[title^=w]", ".contents summary", ".sections summary"]
    for step in [*steps, ".sections .cell"]:
        page.locator(step).first.click()
        page.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")
        assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"], step


def test_many_documents_go_downwards(visit):
    page = visit(run_of(*(result(case(document=f"D{n}.md")) for n in range(20))))
    expect(page.locator(".by-document tbody th")).to_have_text([f"D{n}" for n in range(20)])
    expect(page.locator(".scores .percent")).to_have_text("✓ 100%")
    page.get_by_label("calc on D19").click()
    expect(page.locator("#list .place")).to_have_text("D19.md:1")


def scoring(**scores):
    """Each implementation passes the first so many of 40 cases, half of them in each section."""
    cases = [case(n, section=("First" if n < 20 else "Second",)) for n in range(40)]
    return run_of(
        *(
            result(each, impl, "pass" if each.line < score else "fail", seconds=1 / (score + 1))
            for each in cases
            for impl, score in scores.items()
        )
    )


def test_scores_differ_in_shade_and_sort_the_rows(visit):
    page = visit(scoring(most=39, few=3, all=40, half=20, many=33))
    shades = page.locator("#summary .cell").evaluate_all(
        "cells => cells.map((cell) => getComputedStyle(cell).backgroundColor)"
    )
    assert len(set(shades)) == 5
    for button, order in [
        ("overall score", "all most many half few"),
        ("overall score", "few half many most all"),
        ("time", "few half many most all"),
        ("overall score", "all most many half few"),
        ("overall score", "few half many most all"),
        ("overall score", "most few all half many"),
    ]:
        page.get_by_label(f"Sort by {button}").click()
        expect(page.locator("#summary .impl")).to_have_text(order.split())
    page.get_by_label("Sort by the score of half").dblclick()
    expect(page.locator(".by-section tbody th")).to_have_text(["All sections", "Second", "First"])


def test_many_that_pass_are_counted_and_can_be_listed(visit):
    page = visit(scoring(a=2, b=2, c=2, d=2, e=2, f=1), "show=all")
    first, second = (page.locator(".case").nth(n).locator(".verdict") for n in (0, 1))
    expect(first).to_have_text("✓ all 6 pass")
    expect(second).to_have_text(["✗ fail f", "✓ 5 pass"])
    second.last.click()
    expect(second.last.locator(".names")).to_have_text("a, b, c, d, e")


def test_all_that_a_case_and_its_results_hold_is_shown(visit):
    page = visit(with_every_option())
    expect(page.locator("#narrowed")).to_have_text("This run was narrowed by -k late.")
    expect(page.locator(".scores tbody th")).to_have_text(["box v2", "small"])
    expect(page.locator("#summary td.time")).to_have_text(["1.5 s", "250 ms"])
    page.get_by_label("small on Calculate").click()
    expect(page.locator(BODIES)).to_have_text(["1 + 1"])
    page.go_back()
    page.locator("#lacking").get_by_text("floats 1").click()
    card = page.locator("#list .case")
    expect(card.locator(".caption > *")).to_have_text(["late error · Run Scheme", "floats", "io"])
    parts = ["args", "--mode 'a b'", "output", "first", "error (exit status 65)", "boom"]
    expect(card.locator(".part > *")).to_have_text(parts)
    verdicts = ["✗ crash box ./calc -x", "○ skip small (lacks floats)"]
    expect(card.locator(".verdict")).to_have_text(verdicts)
    expect(card.locator(".account .streams dd")).to_have_text(["said this", "warned that", "139"])
    assert card.locator(".body").text_content() == "(define\tx)  "
    marked = card.locator(".body :is(.syntax-k, .tab, .trailing)").all_text_contents()
    assert marked == ["define", "\t", "  "]


def test_coloured_text_stays_text(visit):
    body = f"<a href='😀'>{HOSTILE}</a>"
    page = visit(run_of(result(case(functionality="Tidy HTML", body=body))), "show=all")
    assert page.locator(BODIES).text_content() == f"<a href='😀'>{SHOWN}</a>"
    expect(page.locator(".body .syntax-s").first).to_have_text("'😀'")


def test_one_case_files_are_one_document(visit):
    def file(path, *section):
        return case(document=path, folder="t", section=section, id=f"{path}::same", body=path)

    files = file("t/a/x.lox", "a"), file("t/b.lox"), file("t/a/y.lox", "a")
    page = visit(run_of(*map(result, files)), "show=all")
    expect(page.locator("#cases h2")).to_have_text(["Calculate (top folder)", "Calculate a"])
    page.locator("#list .place").last.click()
    expect(page.locator(".target .body")).to_have_text("t/a/y.lox")
    expect(page.locator(".prose h2")).to_have_text(["a"])
    expect(page).to_have_title("Calculate · Calculate: conformance")


def test_each_family_has_a_table_whose_scores_lead_to_its_own_cases(visit):
    small = result(case(document="Small.md", functionality="Count", body="small"), "a")
    large = [result(case(document=f"{n}.md", body=n), impl) for n in "xyz" for impl in "ab"]
    page = visit(run_of(small, *large))
    expect(page.locator(".family h2")).to_have_text(["Calculate", "Count"])
    expect(page.locator("#summary .cell")).to_have_count(7)
    page.locator("#summary .impl").last.press("ArrowRight")
    expect(page.get_by_label("a on Small")).to_be_focused()
    page.locator(".percent").first.click()
    expect(page.locator(BODIES)).to_have_text(["x", "y", "z"])


def test_records_on_one_line_are_listed_without_their_file_and_the_unread_are_counted(visit):
    records = [
        case(document="t.json", id=f"t.json::{n}", body=n, section=(section,), description="<Why>")
        for n, section in ("1B", "2B", "3A")
    ]
    unread = (Unread("t.json", 1, "<left> out", 2),)
    page = visit(run_of(*map(result, records), sources={"t.json": "[\n\n\n]"}, unread=unread))
    page.get_by_text("2 cases not read").click()
    expect(page.locator("#unread li")).to_have_text("t.json:1 <left> out")
    page.locator("#summary .cell").click()
    page.locator("#list .place").nth(1).click()
    expect(page.locator(".target .body")).to_have_text("2")
    shown = page.locator(".prose > :not(.case), .prose .body")
    expect(shown).to_have_text(["B", "<Why>", "1", "2", "A", "3"])


def test_the_history_is_drawn_and_leads_to_what_changed(visit):
    now = scoring(calc=9)
    series = [(HOSTILE, scoring(calc=4)), ("part", now._replace(complete=False))]
    series += [("best", scoring(calc=10)), ("this run", now)]
    page = visit(now._replace(history=history.trace(series)))
    expect(page.locator(".charts figcaption > *")).to_have_text(
        ["calc", "9/40", f"from 4/40 in {SHOWN}"]
    )
    assert len(page.locator("polyline").get_attribute("points").split()) == 3
    expect(page.locator(".steps h3")).to_have_text(["this run", "best", "part incomplete"])
    changes = page.locator(".steps summary")
    expect(changes).to_have_text(["calc 1 regression", "calc 1 fix", "calc 5 fixes"])
    changes.first.click()
    page.locator(".steps a").first.click()
    expect(page.locator(".target .place")).to_have_text("Calc.md:9")
