"""Small changes to a program. Each takes its units, those of a donor, and a source of chance.

One that finds nothing to work on raises IndexError, as `Random.choice` does.
"""

from __future__ import annotations

from collections.abc import Callable
from random import Random

from falderal_py.authoring.fuzzing.syntax import Span, Units, kind_of

Mutation = Callable[[Units, Units, Random], str]
_BLANKS = ("", " ", "  ", "    ", "\t", "\n", "\n\n")
_LONGEST_NUMBER = 30
_CONTEXT = 4


def _any_span(units: Units, random: Random) -> Span:
    """A line, a group, or a few tokens in a row."""
    if (choice := random.randrange(4)) < 2:
        return random.choice(units.groups if choice and units.groups else units.lines)
    first = random.choice(range(len(units.tokens)))
    run = units.tokens[first : first + random.choice((1, 1, 2, 3, 5))]
    return Span(run[0].start, run[-1].stop)


def _delete(own: Units, donor: Units, random: Random) -> str:
    return _any_span(own, random).replaced(own.text, "")


def _repeat(own: Units, donor: Units, random: Random) -> str:
    span = _any_span(own, random)
    return span.replaced(own.text, random.choice(("", " ")).join([span.of(own.text)] * 2))


def _insert(own: Units, donor: Units, random: Random) -> str:
    place = random.choice([0, *(token.stop for token in own.tokens)])
    return Span(place, place).replaced(own.text, _any_span(donor, random).of(donor.text))


def _swap_terms(own: Units, donor: Units, random: Random) -> str:
    terms = own.terms
    one = random.choice(terms)
    other = random.choice([term for term in terms if term.start >= one.stop])
    return one.replaced(other.replaced(own.text, one.of(own.text)), other.of(own.text))


def _replace_term(own: Units, donor: Units, random: Random) -> str:
    return random.choice(own.terms).replaced(own.text, random.choice(donor.terms).of(donor.text))


def _replace_token(own: Units, donor: Units, random: Random) -> str:
    mark = random.choice(own.marks)
    kind = kind_of(mark.of(own.text))
    tokens = (each.of(donor.text) for each in donor.marks)
    return mark.replaced(own.text, random.choice([t for t in tokens if kind_of(t) == kind]))


def _replace_in_context(own: Units, donor: Units, random: Random) -> str:
    """Take a term that follows the same text in the donor, and so may well be of the same sort."""
    term = random.choice(own.terms)
    context = own.text[: term.start][-_CONTEXT:]
    alike = [each for each in donor.terms if donor.text.endswith(context, 0, each.start)]
    return term.replaced(own.text, random.choice(alike).of(donor.text))


def _wrap(own: Units, donor: Units, random: Random) -> str:
    """Put a term inside a group of the donor, in the place of one of that group's terms."""
    term, group = random.choice(own.terms), random.choice(donor.groups)
    hole = random.choice([each for each in donor.terms if group.holds(each)])
    before, after = donor.text[group.start : hole.start], donor.text[hole.stop : group.stop]
    return term.replaced(own.text, before + term.of(own.text) + after)


def _change_number(own: Units, donor: Units, random: Random) -> str:
    """Faults gather at zero, at a change of sign, and where two operands are equal."""
    numbers = [each for each in own.marks if each.of(own.text).isdecimal()]
    place = random.choice(range(len(numbers)))
    near = [int(each.of(own.text)[:_LONGEST_NUMBER]) for each in numbers[place : place + 2]]
    old, before = near[0], numbers[place - 1].of(own.text)
    likely = (0, 1, -old, near[-1], before)
    new = random.choice((*likely, *likely, old + 1, old - 1, old * 10, f"0{old}", 2**31, 2**64))
    return numbers[place].replaced(own.text, str(new))


def _change_word(own: Units, donor: Units, random: Random) -> str:
    mark = random.choice([each for each in own.marks if own.text[each.start].isalpha()])
    old = mark.of(own.text)
    return mark.replaced(own.text, random.choice((old.swapcase(), old[:-1], old + old[-1])))


def _change_blank(own: Units, donor: Units, random: Random) -> str:
    token = random.choice(own.tokens)
    place = token if token.of(own.text).isspace() else Span(token.start, token.start)
    return place.replaced(own.text, random.choice(_BLANKS))


def _insert_line(own: Units, donor: Units, random: Random) -> str:
    lines = own.text.split("\n")
    line = random.choice(donor.lines).of(donor.text).removesuffix("\n")
    lines.insert(random.randint(0, len(lines)), line)
    return "\n".join(lines)


def _graft(own: Units, donor: Units, random: Random) -> str:
    """Take what the donor has between two tokens that both have. That often keeps the syntax."""
    here = random.choice(own.marks)
    there = random.choice([m for m in donor.marks if m.of(donor.text) == here.of(own.text)])
    own_stops, donor_stops = _stops(own, here), _stops(donor, there)
    token = random.choice([each for each in own_stops if each in donor_stops])
    piece = donor.text[there.start : donor_stops[token]]
    return Span(here.start, own_stops[token]).replaced(own.text, piece)


def _stops(units: Units, after: Span) -> dict[str, int]:
    """Where each token next starts within the same brackets. The end of the text is ""."""
    stops: dict[str, int] = {}
    depth = 0
    for mark in units.marks[units.marks.index(after) + 1 :]:
        token = mark.of(units.text)
        if depth == 0:
            stops.setdefault(token, mark.start)
        depth += (token in "([{") - (token in ")]}")
        if depth < 0:
            return stops
    return {**stops, "": len(units.text)}


# How often each is chosen. Those that tend to keep a program well formed weigh most.
WEIGHTS: dict[Mutation, int] = {
    _delete: 2,
    _repeat: 1,
    _insert: 2,
    _swap_terms: 1,
    _replace_term: 4,
    _replace_token: 4,
    _replace_in_context: 6,
    _wrap: 2,
    _change_number: 5,
    _change_word: 1,
    _change_blank: 1,
    _insert_line: 2,
    _graft: 6,
}
# Those that give a feature other operands.
OPERAND_WEIGHTS: dict[Mutation, int] = {
    _change_number: 12,
    _replace_in_context: 2,
    _swap_terms: 1,
}
