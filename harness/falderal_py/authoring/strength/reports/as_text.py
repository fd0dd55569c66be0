"""The report for a terminal: what no case runs, the survivors by function, and the score."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from falderal_py.authoring.strength.mutants import Mutant
from falderal_py.authoring.strength.verdicts import MISSED, Strength, Suggestion, Verdict, by_place
from falderal_py.model.text import count, one_line, printable

Paint = Callable[[str, str], str]


def render(strength: Strength, paint: Paint) -> str:
    listed = {group[0].place for group in strength.uncalled}
    unreached = [each for each in strength.having("unreached") if each.mutant.place not in listed]
    lines = [
        *_uncalled(strength.uncalled, paint),
        *_survivors(strength.having("survived"), paint),
        *_unreached(unreached, paint),
        *_suggestions(strength.verdicts, paint),
    ]
    return "\n".join([*lines, paint(summary(strength), "bold")])


def summary(strength: Strength) -> str:
    counts = [f"{len(strength.having(each))} {each}" for each in ("caught", *MISSED)]
    for standing in ("equivalent", "unbuildable"):
        counts += [f"{len(found)} {standing}"] if (found := strength.having(standing)) else []
    tried = count(len(strength.verdicts), "mutant")
    if strength.population:
        tried = f"A sample of {len(strength.verdicts)} of the {strength.population} mutants"
    score = f"Score: {strength.shown_score}" if strength.complete else "Interrupted, so no score"
    subject = f"{one_line(strength.impl)}, {count(strength.cases, 'case')}"
    return f"{tried} of {subject}: {', '.join(counts)}. {score}"


def _uncalled(functions: Sequence[Sequence[Mutant]], paint: Paint) -> Iterator[str]:
    if not functions:
        return
    yield paint("Functions that no case runs", "bold red")
    for group in functions:
        name, function = group[0].place
        yield f"  {one_line(f'{name}:{group[0].line}: {function}')} ({count(len(group), 'mutant')})"
    yield ""


def _survivors(verdicts: Sequence[Verdict], paint: Paint) -> Iterator[str]:
    for (name, place), group in by_place(verdicts).items():
        yield paint(one_line(f"Survived in {place or name}"), "bold red")
        for mutant, *_ in group:
            described = one_line(f"{name}:{mutant.line}: {mutant.change}")
            yield f"  {described}  {paint(f'[{mutant.id}]', 'dim')}"
        yield ""


def _unreached(verdicts: Sequence[Verdict], paint: Paint) -> Iterator[str]:
    if not verdicts:
        return
    yield paint("Not reached by any case", "bold yellow")
    for (name, place), group in by_place(verdicts).items():
        lines = [verdict.mutant.line for verdict in group]
        where = f"{name}:{_ranges(lines)}" + (f" in {place}" if place else "")
        yield f"  {one_line(where)} ({count(len(lines), 'mutant')})"
    yield ""


def _suggestions(verdicts: Sequence[Verdict], paint: Paint) -> Iterator[str]:
    catches: dict[str, tuple[Suggestion, list[Mutant]]] = {}
    for verdict in verdicts:
        if new := verdict.suggestion:
            catches.setdefault(new.text, (new, []))[1].append(verdict.mutant)
    if catches:
        yield paint("Suggested cases. Check each answer: it is the implementation's own.", "bold")
        yield ""
    for new, mutants in catches.values():
        caught = ", ".join(f"{each.source.name}:{each.line} [{each.id}]" for each in mutants)
        yield from (one_line(f"{_advice(new)}. It catches {caught}:"), "", printable(new.text), "")


def _advice(new: Suggestion) -> str:
    if new.refusal:
        return f"This cannot be pasted, as {new.refusal}"
    return f"Add this after the case at {new.after}" if new.after else "Save this as a new case"


def _ranges(lines: Sequence[int]) -> str:
    firsts = sorted({line for line in lines if line - 1 not in lines})
    lasts = sorted({line for line in lines if line + 1 not in lines})
    return ",".join(str(a) if a == b else f"{a}-{b}" for a, b in zip(firsts, lasts, strict=True))
