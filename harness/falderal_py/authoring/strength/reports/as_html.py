"""The source as one self-contained page, with the mutants that were missed under their lines."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from importlib.resources import files
from typing import NamedTuple

from jinja2 import Environment, StrictUndefined

from falderal_py.authoring.strength.mutants import SourceFile
from falderal_py.authoring.strength.reports.as_text import summary
from falderal_py.authoring.strength.verdicts import MISSED, Strength, Verdict
from falderal_py.model.text import printable

# A line takes the first of these that any of its mutants has.
_WORST_FIRST = ("survived", "unreached", "equivalent", "caught", "unbuildable")


class SourceLine(NamedTuple):
    text: str
    verdicts: Sequence[Verdict]

    @property
    def standing(self) -> str:
        standings = {verdict.standing for verdict in self.verdicts}
        return next((each for each in _WORST_FIRST if each in standings), "")

    @property
    def missed(self) -> list[Verdict]:
        return [verdict for verdict in self.verdicts if verdict.status in MISSED]


class Listing(NamedTuple):
    name: str
    strength: Strength
    lines: Sequence[SourceLine]


def render(strength: Strength) -> str:
    environment = Environment(
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: printable(str(value)),
    )
    template = environment.from_string(files(__package__).joinpath("page.html").read_text("utf-8"))
    shown = [*(each.mutant for each in strength.verdicts), *(each[0] for each in strength.uncalled)]
    paths = {mutant.source.path for mutant in shown}
    listings = [_listing(source, strength) for source in strength.sources if source.path in paths]
    return template.render(
        impl=strength.impl,
        summary=summary(strength),
        listings=listings,
        numbers={listing.name: number for number, listing in enumerate(listings, 1)},
        uncalled=strength.uncalled,
        standings=[each for each in _WORST_FIRST if each != "unbuildable" or strength.having(each)],
    )


def _listing(source: SourceFile, strength: Strength) -> Listing:
    verdicts = [each for each in strength.verdicts if each.mutant.source.path == source.path]
    by_line = defaultdict(list)
    for verdict in verdicts:
        by_line[verdict.mutant.line].append(verdict)
    texts = source.text.removesuffix("\n").split("\n")
    lines = [SourceLine(text, by_line[number]) for number, text in enumerate(texts, 1)]
    return Listing(source.name, strength._replace(verdicts=verdicts, population=None), lines)
