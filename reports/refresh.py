"""`make matrix`: run every spec on everything, and rewrite matrix.md and the README's summary."""

import re
import sys
from pathlib import Path

import falderal_py
from falderal_py.reports import markdown, terminal

README = Path("README.md")
SUMMARY = re.compile(r"(?<=<!-- matrix -->\n).*(?=<!-- end of matrix -->)", re.DOTALL)


def main() -> int:
    run = falderal_py.run("spec", external=True)
    if run.exit_status or run.unavailable():
        print(terminal.render(run))
        print("Not refreshed: the matrix needs every Scheme, and no unexpected result.")
        return 1
    falderal_py.write_report(run, "markdown", "reports/matrix.md")
    text = SUMMARY.sub(lambda _: f"\n{markdown.summary(run)}\n", README.read_text("utf-8"))
    README.write_text(text, "utf-8")
    print(terminal.summary(run).rpartition("\n")[2])
    return 0


if __name__ == "__main__":
    sys.exit(main())
