"""`python -m benchmarks [NAME...]`: run each `bench_NAME.py` and print its ratios."""

import importlib
import sys
from pathlib import Path

from tabulate import tabulate

from benchmarks.measure import Comparison

HEADERS = ["Benchmark", "Ours", "Peer", "Peer's", "Ours / peer", "At most", "Met"]


def figure(number: float) -> str:
    return f"{number:,.0f}" if number >= 100 else f"{number:.3g}"


def row(comparison: Comparison) -> list[str]:
    return [
        comparison.name,
        f"{figure(comparison.ours)} {comparison.unit}",
        comparison.peer_name,
        f"{figure(comparison.peer)} {comparison.unit}",
        figure(comparison.ratio),
        figure(comparison.limit),
        "yes" if comparison.ratio <= comparison.limit else "NO",
    ]


def main(names: list[str]) -> int:
    status = 0
    known = [path.stem.removeprefix("bench_") for path in Path(__file__).parent.glob("bench_*.py")]
    if unknown := set(names) - set(known):
        sys.exit(f"no benchmark named {min(unknown)}; choose from {', '.join(sorted(known))}")
    for name in names or sorted(known):
        try:
            rows = [*map(row, importlib.import_module(f"benchmarks.bench_{name}").measure())]
            table = tabulate(rows, HEADERS, tablefmt="github", disable_numparse=True)
        except RuntimeError as error:  # A peer is missing, or an answer was wrong.
            table, status = f"Not measured: {error}", 1
        print(f"### {name}\n\n{table}\n", flush=True)
    return status


sys.exit(main(sys.argv[1:]))
