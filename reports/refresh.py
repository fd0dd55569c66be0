"""`make matrix`: run every spec on everything, and rewrite the reports and the README's summary."""

import re
import sys
from pathlib import Path

import porting
from tabulate import tabulate

import falderal_py
from falderal_py.reports import markdown, terminal
from falderal_py.reports.matrix import by_document

README = Path("README.md")
SUMMARY = re.compile(r"(?<=<!-- matrix -->\n).*(?=<!-- end of matrix -->)", re.DOTALL)

# The slowest case takes seconds, and a busy machine must not change the reports.
TIMEOUT = 300


def with_one_scheme_spec(run: falderal_py.Run) -> falderal_py.Run:
    """Count the documents of the Scheme manual as one."""
    results = tuple(
        result._replace(case=result.case._replace(document=porting.CORE))
        if porting.is_r5rs(result)
        else result
        for result in run.results
    )
    return run._replace(results=results)


def headline(run: falderal_py.Run) -> str:
    """A grid for the specs that many implementations share; in one grid, most cells are empty."""
    cells = {
        path: [f"`{impl}` {tally.cell()}" for impl, tally in row.items() if tally]
        for path, row in by_document(run).rows.items()
    }
    few = {path: row for path, row in cells.items() if len(row) <= 2}
    shared = tuple(result for result in run.results if result.case.document not in few)
    rows = [(f"[{Path(path).stem}]({path})", ", ".join(row)) for path, row in few.items()]
    rest = tabulate(rows, ["Other specs", "Implementations"], tablefmt="github")
    return f"\n{markdown.summary(run._replace(results=shared))}\n{rest}\n\n"


def main() -> int:
    run = falderal_py.run("spec", external=True, timeout=TIMEOUT)
    if run.exit_status or run.unavailable():
        print(terminal.render(run))
        print("Not refreshed: the matrix needs every Scheme, and no unexpected result.")
        return 1
    falderal_py.write_report(run, "markdown", "reports/matrix.md")
    Path("reports/r5rs.md").write_text(porting.render(run), "utf-8")
    summary = headline(with_one_scheme_spec(run))
    text = SUMMARY.sub(lambda _: summary, README.read_text("utf-8"))
    README.write_text(text, "utf-8")
    print(terminal.summary(run).rpartition("\n")[2])
    return 0


if __name__ == "__main__":
    sys.exit(main())
