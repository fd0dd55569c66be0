"""Small runs, made by hand, for the tests of every report."""

from falderal_adapters.outcome import Outcome
from falderal_py.documents.loader import Loader
from falderal_py.model.case import Case, Expectation
from falderal_py.model.results import Column, Result, Run, Shard

# Text that means something to one format or another, and how a reader must see it.
MARKUP = "<b>x</b> *y* `z` a|b \\| ]]> </script><!-- &amp; [l](u) {{ 7*7 }} {0} \"q\" 'r' $m$ ~~s~~"
HOSTILE = MARKUP + " \x00\x1b[31m\x07\r\udcff\ud800\u202e\uffff"
SHOWN = MARKUP + r" \x00\x1b[31m\x07\x0d\xff\ud800\u202e\uffff"


def case(line=1, **fields):
    document = fields.pop("document", "spec/Calc.md")
    defaults = {
        "id": f"{document}::case-{line}",
        "functionality": "Calculate",
        "document": document,
        "spec": document,
        "line": line,
        "end_line": line + 1,
        "section": ("Sums",),
        "description": "",
        "body": "1 + 1",
        "input": None,
        "expectation": Expectation("output", "2"),
    }
    return Case(**defaults | fields)


def result(case, impl="calc", status="pass", **fields):
    outcome = {
        "fail": Outcome("output", "3"),
        "xfail": Outcome("output", "2.0"),
        "timeout": Outcome("timeout", reason="no answer in time"),
        "crash": Outcome("crash", reason="killed by SIGSEGV"),
        "unavailable": Outcome("unavailable", reason="apt-get install calc"),
    }.get(status)
    known = "prints floats" if status in ("xfail", "xpass") else ""
    return Result(case, impl, status, **{"outcome": outcome, "known": known} | fields)


def run_of(*results, **fields):
    names = dict.fromkeys(result.impl for result in results)
    columns = tuple(Column(name, "v9.8.7", optional=True) for name in names)
    return Run(**{"results": results, "implementations": columns, "sources": {}} | fields)


def every_status():
    """One case, on an implementation named after each status."""
    statuses = ["pass", "fail", "timeout", "crash", "xfail", "xpass", "unavailable"]
    return run_of(*(result(case(), f"is-{status}", status) for status in statuses))


def text_everywhere(text):
    """A run in which all that comes from a user or a program holds `text`."""
    example = case(
        3,
        document=f"{text}.md",
        id=f"{text}.md::{text}",
        functionality=text,
        section=(text,),
        description=text,
        body=text,
        input=text,
        expectation=Expectation("output", text),
    )
    return run_of(
        result(example, text, "fail", outcome=Outcome("error", text, text)),
        result(example, "known", "xfail", known=text),
        implementations=(Column(text, text), Column("known")),
        sources={example.spec: "# Title\n\n    | body\n    = text\n"},
    )


_PASSING = run_of(result(case()))
# Runs without a failure that must not look green, by the words that each report must hold.
PARTIAL = {
    "incomplete": _PASSING._replace(complete=False),
    "shard 2/3": _PASSING._replace(shard=Shard(2, 3)),
    "other did not run": run_of(
        result(case()),
        result(case(), "other", "unavailable"),
        implementations=(Column("calc"), Column("other")),
    ),
    "nothing ran": run_of(implementations=(Column("calc"),)),
}


def load(folder, files):
    """A run in which the first of `files`, read by the real loader, passes throughout."""
    for name, text in files.items():
        (folder / name).write_text(text, "utf-8")
    loader = Loader(str(folder))
    document = loader.load(str(folder / next(iter(files))))
    assert [problem for problem in document.problems if problem.remark.severity == "error"] == []
    sources = {str(folder / name): text for name, text in files.items()}
    return run_of(*map(result, document.cases), sources=sources)


def with_every_option():
    """A case with all that a case can have, on an appliance that fails and on one that skips."""
    expectation = Expectation("error", "boom", status=65, output="first")
    example = case(
        name="late error",
        tags=("floats", "io"),
        args=("--mode", "a b"),
        body="(define\tx)  ",
        functionality="Run Scheme",
        expectation=expectation,
    )
    outcome = Outcome("crash", "", "killed", "said this", "warned that", 139)
    lacks = Outcome("unavailable", reason="lacks floats")
    return run_of(
        result(example, "./calc -x", "crash", outcome=outcome, seconds=1.5),
        result(example, "small", "skip", outcome=lacks, lacks=("floats",)),
        result(case(5), "small", seconds=0.25),
        implementations=(
            Column("./calc -x", "v2", appliances=(("Run Scheme", "box"),)),
            Column("small"),
        ),
        narrowed_by=("-k late",),
    )
