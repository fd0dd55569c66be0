"""`make matrix`: run every spec on everything, and rewrite the reports and the README's summary."""

import re
import sys
from collections import Counter
from pathlib import Path

import porting

import falderal_py
from falderal_py.reports import terminal
from falderal_py.reports.matrix import families

README = Path("README.md")
SUMMARY = re.compile(r"(?<=<!-- matrix -->\n).*(?=<!-- end of matrix -->)", re.DOTALL)

# The slowest case takes seconds, and a busy machine must not change the reports.
TIMEOUT = 300


def headline(run: falderal_py.Run) -> str:
    """A row for each table of the page."""
    rows = ["| Spec | Cases | Pass them all | Pass fewer |", "|---|---|---|---|"]
    for family in families(run):
        [(path, _)] = Counter(each.case.document for each in family.run.results).most_common(1)
        totals = {f"`{name}`": family.matrix.totals[name] for name in family.matrix.columns}
        cases = max(tally.total() for tally in totals.values())
        whole = [name for name, tally in totals.items() if tally.passed == cases]
        rest = [f"{name} {tally.passed}" for name, tally in totals.items() if name not in whole]
        link = f"[{Path(path).stem}]({path})"
        rows.append(f"| {link} | {cases} | {', '.join(whole)} | {', '.join(rest)} |")
    return "\n" + "\n".join(rows) + "\n\n"


def main() -> int:
    run = falderal_py.run("spec", external=True, timeout=TIMEOUT)
    if run.exit_status or run.unavailable():
        print(terminal.render(run))
        print("Not refreshed: the matrix needs every Scheme, and no unexpected result.")
        return 1
    falderal_py.write_report(run, "markdown", "reports/matrix.md")
    Path("reports/r5rs.md").write_text(porting.render(run), "utf-8")
    summary = headline(run)
    text = SUMMARY.sub(lambda _: summary, README.read_text("utf-8"))
    README.write_text(text, "utf-8")
    print(terminal.summary(run).rpartition("\n")[2])
    return 0


if __name__ == "__main__":
    sys.exit(main())
