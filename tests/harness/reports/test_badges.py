import re
from xml.etree.ElementTree import fromstring

import pytest

from falderal_py.reports import badges
from tests.harness.reports.runs import HOSTILE, PARTIAL, SHOWN, case, every_status, result, run_of


def read(svg):
    root = fromstring(svg.encode("utf-8"))
    label, message = (text.text for text in root.iterfind(".//{*}text"))
    return label, message, root.find("{*}g/{*}rect").get("fill")


def title(svg):
    return fromstring(svg).find("{*}title").text


def test_each_status_has_its_words_and_colour():
    assert {name: read(svg)[1:] for name, svg in badges.render(every_status()).items()} == {
        "is-pass.svg": ("100%", badges.GREEN),
        "is-fail.svg": ("0%, failing", badges.RED),
        "is-timeout.svg": ("0%, failing", badges.RED),
        "is-crash.svg": ("0%, failing", badges.RED),
        "is-xfail.svg": ("0%", badges.AMBER),
        "is-xpass.svg": ("100%, failing", badges.RED),
        "is-unavailable.svg": ("unavailable", badges.GREY),
    }


@pytest.mark.parametrize("other", ["xfail", "unavailable"])
@pytest.mark.parametrize(
    ("passed", "total", "figure"), [(999, 1000, "99%"), (2, 3, "66%"), (29, 100, "29%")]
)
def test_the_figure_is_rounded_down(passed, total, figure, other):
    run = run_of(
        *(result(case(n), status="pass" if n < passed else other) for n in range(total)),
        *(result(case(n), "second") for n in range(total)),
    )
    assert read(badges.render(run)["calc.svg"]) == ("calc", figure, badges.AMBER)


@pytest.mark.parametrize("warning", PARTIAL)
def test_a_partial_run_is_grey_and_says_so(warning):
    svg = badges.render(PARTIAL[warning])["calc.svg"]
    _, message, colour = read(svg)
    assert colour == badges.GREY
    assert message.endswith("shard 2/3" if "shard" in warning else "incomplete")
    assert warning in title(svg)


NAMES = ["a", "A", "a b", "a/b", "a-b", "../a", ".", "..", "-rf", "CON", "nul.x", "é", "\udcff", ""]
NAMES += ["x" * 300, "x" * 301, "a\n", HOSTILE]


def test_file_names_are_safe_and_differ_on_any_file_system():
    files = list(badges.render(run_of(*(result(case(), name) for name in NAMES))))
    assert len({file.lower() for file in files}) == len(NAMES)
    for file in files:
        assert re.fullmatch(r"[a-z0-9][a-z0-9-]{0,80}\.svg", file)
        assert file not in ("con.svg", "nul.svg")


def test_a_file_name_does_not_depend_on_the_other_implementations():
    def files(*names):
        return list(badges.render(run_of(*(result(case(), name) for name in names))))

    assert files("./run a", "Mine_2.0") == files("./run  a", "./run a", "Mine_2.0")[1:]
    assert files("Mine_2.0") == ["Mine_2.0.svg"]


def test_text_stays_text():
    (svg,) = badges.render(run_of(result(case(), HOSTILE))).values()
    assert read(svg)[0] == SHOWN[:39] + "…"
    assert title(svg) == f"{SHOWN}: 1/1."
