"""The Pixley spec on one Racket process, beside Falderal 0.14 starting Racket for each case."""

import re
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import BIN, ROOT, Comparison, run_process

SPEC = ROOT / "spec" / "Pixley.md"
# The least that Falderal needs: one plt-r5rs, which reads the body and writes its value.
RUNNER = "(write (eval (read) (scheme-report-environment 5)))"
BINDING = (
    '    -> Functionality "Interpret Pixley Program" is implemented by'
    ' shell command "plt-r5rs {runner}"\n'
)


def measure() -> Iterator[Comparison]:
    ours = run_process([BIN / "falderal-py", "run", SPEC, "--impl", "racket"], repeat=5)
    with tempfile.TemporaryDirectory() as folder:
        runner, binding = Path(folder, "runner.scm"), Path(folder, "binding.md")
        runner.write_text(RUNNER)
        binding.write_text(BINDING.format(runner=runner))
        peer = run_process([BIN / "falderal", binding, SPEC], repeat=1)
    total = re.search(r"Total test runs: (\d+), failures: 0\b", peer.output)
    if not total or f"{total[1]} results: {total[1]} pass\n" not in ours.output:
        raise RuntimeError(f"not the same cases passed:\n{ours.output}\n{peer.output}")
    name = f"The Pixley spec on racket, {total[1]} cases, whole process"
    yield Comparison(name, ours.seconds, "Falderal 0.14 and plt-r5rs", peer.seconds, 1 / 20)
