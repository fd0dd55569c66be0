"""The report for a terminal: the survivors by place, the lines not reached, and the score."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from falderal_py.authoring.strength.verdicts import Strength, Verdict
from falderal_py.model.text import count, one_line, printable

Paint = Callable[[str, str], str]


def render(strength: Strength, paint: Paint) -> str:
    survivors = _survivors(strength.having("survived"), paint)
    unreached = _unreached(strength.having("unreached"), paint)
    return "\n".join([*survivors, *unreached, paint(summary(strength), "bold")])


def summary(strength: Strength) -> str:
    counts = [
        f"{len(strength.having(each))} {each}" for each in ("caught", "survived", "unreached")
    ]
    if equivalent := strength.having("equivalent"):
        counts.append(f"{len(equivalent)} equivalent")
    tried = f"{count(len(strength.verdicts), 'mutant')} of {one_line(strength.impl)}"
    score = f"Score: {strength.shown_score}" if strength.complete else "Interrupted, so no score"
    return f"{tried}, {count(strength.cases, 'case')}: {', '.join(counts)}. {score}"


def _survivors(verdicts: Sequence[Verdict], paint: Paint) -> Iterator[str]:
    places: dict[tuple[str, str], list[Verdict]] = {}
    for verdict in verdicts:
        mutant = verdict.mutant
        places.setdefault((mutant.source.name, mutant.fault.place), []).append(verdict)
    for (name, place), group in places.items():
        yield paint(one_line(f"Survived in {place or name}"), "bold red")
        for verdict in group:
            mutant = verdict.mutant
            described = one_line(f"{name}:{mutant.line}: {mutant.change}")
            yield f"  {described}  {paint(f'[{mutant.id}]', 'dim')}"
            if verdict.suggestion:
                yield f"\n{printable(verdict.suggestion)}\n"
        yield ""


def _unreached(verdicts: Sequence[Verdict], paint: Paint) -> Iterator[str]:
    if not verdicts:
        return
    places: dict[tuple[str, str], list[int]] = {}
    for mutant, *_ in verdicts:
        places.setdefault((mutant.source.name, mutant.fault.place), []).append(mutant.line)
    yield paint("Not reached by any case", "bold yellow")
    for (name, place), lines in places.items():
        where = f"{name}:{_ranges(lines)}" + (f" in {place}" if place else "")
        yield f"  {one_line(where)} ({count(len(lines), 'mutant')})"
    yield ""


def _ranges(lines: Sequence[int]) -> str:
    firsts = sorted({line for line in lines if line - 1 not in lines})
    lasts = sorted({line for line in lines if line + 1 not in lines})
    return ",".join(str(a) if a == b else f"{a}-{b}" for a, b in zip(firsts, lasts, strict=True))
