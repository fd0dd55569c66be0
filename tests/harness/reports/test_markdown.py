from xml.etree.ElementTree import fromstring

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from markdown_it import MarkdownIt

from falderal_adapters.outcome import Outcome
from falderal_py.documents.loader import Loader
from falderal_py.model.case import Expectation
from falderal_py.model.results import Column
from falderal_py.reports import markdown
from tests.harness.reports.runs import (
    HOSTILE,
    PARTIAL,
    SHOWN,
    case,
    every_status,
    result,
    run_of,
    text_everywhere,
    with_every_option,
)

READER = MarkdownIt("commonmark").enable(["table", "strikethrough"])
OUR_TAGS = {"body", "h1", "h2", "h3", "p", "ul", "li", "pre", "code", "strong", "blockquote"}
OUR_TAGS |= {"table", "thead", "tbody", "tr", "th", "td"}


def read(text):
    return fromstring(f"<body>{READER.render(text)}</body>")


def words(element):
    return "".join(element.itertext())


def tables(text):
    return [
        [[words(cell) for cell in row] for row in table.iter("tr")]
        for table in read(text).iter("table")
    ]


def test_summary_then_sections():
    sums, products = case(1), case(5, section=("Products", "By zero"))
    other = case(1, document="spec/Other.md")
    run = run_of(
        result(sums, "a"),
        result(sums, "b", "fail"),
        result(products, "a", "xfail"),
        result(products, "b"),
        result(other, "b"),
    )
    assert tables(markdown.render(run)) == [
        [["Implementation", "Calc"], ["a", "1/2 (1 xfail)"], ["b", "1/2 (1 fail)"]],
        [["Implementation", "Other"], ["b", "1/1"]],
        [
            ["Section", "a", "b"],
            ["Sums", "1/1", "0/1 (1 fail)"],
            ["Products / By zero", "0/1 (1 xfail)", "1/1"],
            ["Total", "1/2 (1 xfail)", "1/2 (1 fail)"],
        ],
        [["Section", "b"], ["Sums", "1/1"], ["Total", "1/1"]],
    ]


def test_many_documents_go_downwards_and_namesakes_keep_their_paths():
    paths = ["a/README.md", "b/README.md", "c/Calc.md"]
    run = run_of(*(result(case(document=path)) for path in paths))
    assert [row[0] for row in tables(markdown.render(run))[0]] == ["Document", *paths[:2], "Calc"]


def test_a_wide_matrix_stays_narrow_and_loses_no_implementation():
    statuses = ["pass"] * 24 + ["xfail"] * 9 + ["unavailable"] * 2
    run = run_of(
        *(
            result(case(document=f"Lang{d}.md"), f"impl{i}", status)
            for d in range(10)
            for i, status in enumerate(statuses)
        )
    )
    text = markdown.render(run)
    summary, first, second, *_ = tables(text)
    assert (len(summary), len(summary[0])) == (36, 11)
    assert first[0] == ["Section", "Without fault (24)", *(f"impl{i}" for i in range(24, 29))]
    assert second[0] == ["Section", *(f"impl{i}" for i in range(29, 33))]
    assert f"Without fault: {', '.join(f'impl{i}' for i in range(24))}." in text
    assert "Unavailable: impl33, impl34." in text


def test_one_that_ran_fewer_cases_is_not_folded_with_the_others():
    results = [result(case(1), f"impl{i}") for i in range(8)]
    results += [result(case(5), f"impl{i}") for i in range(1, 8)]
    assert tables(markdown.render(run_of(*results)))[1][:2] == [
        ["Section", "Without fault (7)", "impl0"],
        ["Sums", "2/2", "1/1"],
    ]


def test_long_commands_that_start_alike_are_told_apart():
    names = [f"python3 bin/interpreter.py --strict --mode={mode}" for mode in "ab"]
    text = markdown.render(run_of(*(result(case(), name) for name in names)))
    assert [row[0][-3:] for row in tables(text)[0][1:]] == ["(1)", "(2)"]
    assert [words(li) for li in read(text).iter("li")] == [f"(1) {names[0]}", f"(2) {names[1]}"]


def test_known_failures_and_failures_are_accounted_for():
    page = read(markdown.render(every_status()))
    assert [words(h) for h in page.iter("h2")] == ["spec/Calc.md", "Known failures", "Failures"]
    assert words(page.find("ul/li")) == "1 case: prints floats (spec/Calc.md:1)"
    for line in [
        "fail on is-fail: the output differs\n-│ 2\n+│ 3\n",
        "timeout on is-timeout: no answer in time",
        "crash on is-crash: killed by SIGSEGV",
        "xpass on is-xpass: passes, but is listed as a known failure: prints floats",
    ]:
        assert line in words(page)


def test_failures_past_the_explained_ones_are_still_listed():
    total = markdown.MAX_EXPLAINED + 3
    text = markdown.render(run_of(*(result(case(n), status="fail") for n in range(total))))
    assert text.count("**fail** on calc") == total
    assert text.count("```diff") == markdown.MAX_EXPLAINED


def test_nothing_of_the_machine_shows():
    def on_machine(detail, seconds):
        return run_of(
            result(case(), "a", seconds=seconds),
            result(case(), "b", "unavailable", outcome=Outcome("unavailable", reason=detail)),
            result(case(), "c", "xfail", outcome=Outcome("error", detail, detail)),
            implementations=tuple(Column(name, detail, optional=True) for name in "abc"),
        )

    assert markdown.render(on_machine("apt", 1.5)) == markdown.render(on_machine("brew", 2.5))


@pytest.mark.parametrize("warning", PARTIAL)
def test_a_partial_run_says_so(warning):
    assert warning in words(read(markdown.render(PARTIAL[warning])).find("blockquote"))


def test_text_stays_text():
    text = markdown.render(text_everywhere(HOSTILE))
    page = read(text)
    assert {element.tag for element in page.iter()} <= OUR_TAGS
    assert words(page.find("h2")) == f"{SHOWN}.md"
    assert tables(text)[1][1][1:] == ["0/1 (1 fail)", "0/1 (1 xfail)"]
    assert words(page.find("pre")) == f"│ {SHOWN}\n"


@settings(max_examples=60)
@given(st.text("\\|`*_[]()<>&;#!~-=+:.1a \n\t", min_size=1, max_size=12))
def test_any_markup_in_a_cell_reads_back(text):
    report = markdown.render(run_of(result(case(section=(f"a{text}z",)))))
    wanted = f"a{text}z".replace("\n", "\\n").replace("\t", "\\t")
    assert tables(report)[1][1] == [wanted, "1/1"]


def test_the_report_is_no_falderal_document(tmp_path):
    tests = '-> Tests for functionality "X"\n\n| a\n= b\n\nc\n===> d'
    text = "\n\n".join(
        [tests, *("\n".join(margin + line for line in tests.split("\n")) for margin in "\t")]
        + ["\n".join(" " * n + line for line in tests.split("\n")) for n in (3, 4)]
        + [f"```\n```falderal\n{tests}\n```", "end"]
    )
    example = case(body=text, description=text, expectation=Expectation("output", text))
    run = run_of(
        result(example, "=> x", "fail", outcome=Outcome("output", f"first\n{text}")),
        result(example, "-> Tests for", "fail", outcome=Outcome("error", text)),
        result(example, "= y", "xfail", known=text),
    )
    path = tmp_path / "matrix.md"
    path.write_text(markdown.render(run), "utf-8")
    document = Loader().load(str(path))
    assert (document.cases, document.functionalities, document.problems) == ((), {}, ())
    assert "\n    " not in path.read_text("utf-8")


def test_all_that_a_case_and_its_results_hold_is_shown():
    text = markdown.render(with_every_option())
    assert tables(text)[1] == [
        ["Functionality", "box", "small"],
        ["Run Scheme", "0/1 (1 crash)", "0/1 (1 skip)"],
        ["Calculate", "", "1/1"],
        ["Total", "0/1 (1 crash)", "1/2 (1 skip)"],
    ]
    shown = " ".join(words(read(text)).split())
    for phrase in [
        "This run was narrowed by -k late.",
        "small lacks floats (1 case)",
        "Tests Run Scheme; expects error (exit status 65). Tags: floats, io.",
        "Name: │ late error Body: │ (define→x) Arguments: │ --mode 'a b'",
        "Output before the error: │ first crash on box (./calc -x): killed",
        "Standard output: │ said this Standard error: │ warned that Exit status: │ 139",
    ]:
        assert phrase in shown
