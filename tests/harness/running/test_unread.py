"""What is not run is counted."""

import json
import os
import random
from pathlib import Path

import pytest

from falderal_py.config.file import find_config
from falderal_py.planning.corpus import read_corpus
from tests.harness.documents.support import fence, suites
from tests.support import TESTS_FOR, block, cases, cli, declare, run, spec, write

pytestmark = pytest.mark.usefixtures("project")
LONG = "`" * 32
MISSED = "  | b\n  = b\n\n"
PROSE = ["Text.\n", "# Title\n", "- item\n\nText.\n", "<hr>\n", "~~~~~~\n", "```c\nshown\n```\n"]


def indented(margin, *lines):
    return "".join(f"{margin}{line}\n" for line in lines)


def falderal_case(choice, body):
    test = f"| {body}", f"= {body}"
    spellings = [
        *(indented(margin, *test) for margin in ("    ", "\t", "  ", "     ", "> ", "\xa0   ")),
        indented("    ", f"|{body}", f"={body}"),
        indented("  ", body, "===> two", "===> lines"),
        *(fence(info, *test) for info in ("falderal", "{.falderal}", "falderl", "c falderal")),
        fence("falderal", *test, margin="      "),
        fence("{code-block} falderal", test[0]),
    ]
    return choice(spellings)


def commonmark_case(choice, body):
    info = choice([" example", " example", " example table", " example disabled", " exmaple"])
    margin = choice(["", "", "> ", "    "])
    return fence(info, body, ".", body, marker=LONG, margin=margin)


def plant(generator):
    """Gives the number of cases."""
    choice, planted = generator.choice, 0
    for number in range(6):
        folder, many = choice(["", "sub/", "sub/deep/", "[x]/"]), generator.randint(1, 4)
        bodies = [f"case{number}x{each}" for each in range(many)]
        kind = choice(["falderal", "falderal", "commonmark", "files", "bare"])
        if kind == "files":
            for body in bodies:
                for suffix in choice([(".in", ".out"), (".in", ".out"), (".out",)]):
                    write(f"t/{folder}{body}{suffix}", body)
        elif kind == "bare":
            write(f"docs/{folder}{number}.txt", cases(*zip(bodies, bodies, strict=True)))
        else:
            case = falderal_case if kind == "falderal" else commonmark_case
            text = "".join(f"{choice(PROSE)}\n{case(choice, body)}\n" for body in bodies)
            path = f"docs/{folder}{number}.md" if kind == "falderal" else f"specs/{number}.txt"
            write(path, TESTS_FOR * (kind == "falderal") + text)
        planted += many
    write("t/a.in", "a"), write("t/a.out", "a")
    write("specs/a.txt", fence("example", "a", ".", "a"))
    os.symlink(choice([".", "sub", "../t"]) if os.path.isdir("t/sub") else ".", "t/link")
    paths = choice(["t", "t/*", "t/**/*.in", "t/**"])
    suites({"paths": paths, "format": "files"}, {"paths": "specs", "format": "commonmark"})
    return planted + 2


@pytest.mark.parametrize("seed", range(60))
def test_every_planted_case_is_run_or_counted(seed):
    planted = plant(random.Random(seed))
    corpus = read_corpus(["."], find_config())
    if corpus.malformed:  # Then the run stops, and hides nothing.
        assert "never closed" in str(corpus.problems)
    else:
        assert len(corpus.cases) + sum(each.cases for each in corpus.unread) == planted


def test_the_count_is_in_every_report_and_survives_merging():
    path = spec("cat", cases(("a", "a"), ("c", "c")), MISSED, MISSED)
    done = cli("run", path, "--cavalier", "--html=r.html", "--markdown=r.md", "--json=r.json")
    assert (done.status, done.err) == (0, "")
    assert done.out.endswith("2 results: 2 pass; 2 cases not read\n")
    unread = json.loads(Path("r.json").read_text())["unread"]
    assert [(each["path"], each["line"], each["cases"]) for each in unread] == [
        ("spec.md", 11, 1),
        ("spec.md", 14, 1),
    ]
    for report in ("r.html", "r.md"):
        text = Path(report).read_text()
        assert all(each in text for each in ("2 cases not read", "spec.md:11", "spec.md:14"))
    for part in "12":
        cli("run", path, f"--shard={part}/2", f"--json={part}.json")
    assert cli("report", "1.json", "2.json").out.endswith("2 pass; 2 cases not read\n")


def test_only_a_comment_at_the_place_takes_it_out_of_the_count():
    write("falderal.toml", '[lint]\naccept = ["near-miss"]\n')
    comment = "<!-- falderal: accept near-miss -->\n"
    done = cli("run", spec("cat", cases(("a", "a")), MISSED, comment, MISSED))
    assert (done.err, done.out.endswith("; 1 case not read\n")) == ("", True)


def test_a_spec_in_another_format_that_a_search_passes_over_is_counted():
    spec("cat", cases(("a", "a")))
    write("other.txt", fence(" example", "a", ".", "a", marker=LONG) * 3)
    assert cli("run", ".").out.endswith("; 3 cases not read\n")
    assert cli("lint", ".").status == 0


@pytest.mark.parametrize(
    "doubtful",
    [
        "<hr>\n# Required",
        "<div>\n# Required",
        "# Required\n\n{% comment %}\n# Optional\n{% endcomment %}",
        "# Required\n\n{#\n# Optional\n#}",
    ],
)
def test_a_doubtful_heading_that_leaves_a_case_out_draws_a_warning(doubtful):
    text = f"{cases(('a', 'a'))}# Optional\n\n{cases(('o', 'o'))}{doubtful}\n\n{cases(('r', 'r'))}"
    write("base.md", text)
    done, statuses = run(spec("cat", block('-> Include tests from "base.md"')))
    assert (done.err, len(statuses)) == ("", 3)
    done = cli(
        "run", spec("cat", block('-> Include tests from "base.md" except section "Optional"'))
    )
    assert "is a heading to some readers only" in done.err
    assert done.out.endswith("1 pass; 1 case not read\n")


@pytest.mark.parametrize(
    "shown",
    [
        fence("{code-block} falderal", "| only a body"),
        fence("{.falderal}", "= only an expectation"),
        fence("{.falderal}", "+ input", "= with no body"),
        "!!! note\n\n    ```falderal\n    | never closed\n",
    ],
)
@pytest.mark.parametrize("early", [False, True])
def test_an_illustration_in_a_dialect_of_markdown_stops_no_run(shown, early):
    parts = [TESTS_FOR, shown + "\nText.\n\n"][:: -1 if early else 1]
    done, statuses = run(write("spec.md", declare("cat") + "".join(parts) + cases(("a", "a"))))
    assert (done.status, statuses, "1 case not read" in done.out) == (0, ["pass"], True)


@pytest.mark.parametrize("attribute", ["status=draft", "timeout=30s", 'name="x', "tags=a tags=b"])
def test_an_attribute_that_cannot_be_used_costs_only_itself(attribute):
    path = spec("cat", fence(f"falderal compare=json {attribute}", "| 1.0", "= 1"))
    done, statuses = run(path)
    assert (statuses, "warning: ignored" in done.err) == (["pass"], True)
    assert "not read" not in done.out
    assert (cli("lint", path).status, cli("lint", path, "--strict").status) == (0, 1)
