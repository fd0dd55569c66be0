"""The source as one self-contained page, with the mutants that were missed under their lines."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from importlib.resources import files
from typing import NamedTuple

from jinja2 import Environment, StrictUndefined

from falderal_py.authoring.strength.as_text import summary
from falderal_py.authoring.strength.mutants import SourceFile
from falderal_py.authoring.strength.verdicts import Strength, Verdict
from falderal_py.model.text import printable

# A line takes the first of these that any of its mutants has.
_WORST_FIRST = ("survived", "unreached", "equivalent", "caught")


class Line(NamedTuple):
    text: str
    verdicts: Sequence[Verdict]

    @property
    def standing(self) -> str:
        standings = {verdict.standing for verdict in self.verdicts}
        return next((each for each in _WORST_FIRST if each in standings), "")

    @property
    def missed(self) -> list[Verdict]:
        return [verdict for verdict in self.verdicts if verdict.status != "caught"]


class Listing(NamedTuple):
    name: str
    strength: Strength
    lines: Sequence[Line]


def render(strength: Strength) -> str:
    environment = Environment(
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: printable(str(value)),
    )
    template = environment.from_string(files(__package__).joinpath("page.html").read_text("utf-8"))
    listings = [_listing(source, strength) for source in strength.sources]
    return template.render(
        impl=strength.impl,
        summary=summary(strength),
        listings=[listing for listing in listings if listing.strength.verdicts],
        standings=_WORST_FIRST,
    )


def _listing(source: SourceFile, strength: Strength) -> Listing:
    verdicts = [each for each in strength.verdicts if each.mutant.source.path == source.path]
    by_line = defaultdict(list)
    for verdict in verdicts:
        by_line[verdict.mutant.line].append(verdict)
    texts = source.text.removesuffix("\n").split("\n")
    lines = [Line(text, by_line[number]) for number, text in enumerate(texts, 1)]
    return Listing(source.name, strength._replace(verdicts=verdicts), lines)
