"""A strategy that damages an S-expression in one place."""

import re

from hypothesis import strategies as st


def _spans(text):
    """The extent of every symbol and list, in order of ending."""
    opened = []
    for token in re.finditer(r"[()]|[^\s()']+", text):
        if token[0] == "(":
            opened.append(token.start())
        else:
            yield opened.pop() if token[0] == ")" else token.start(), token.end()


def mutate(text, random):
    """Replace a part with a nearby one, with an error, or with a part of itself."""
    text = re.sub(r";.*", "", text)
    spans = list(_spans(text))
    place = random.randrange(len(spans))
    start, end = spans[place]
    other = text[slice(*random.choice(spans[max(0, place - 12) : place + 12]))]
    part = text[start:end]
    choices = [other] * 4 + [f"(cdr {part})", f"(car {part})", f"({part})", "(quote ())"]
    return text[:start] + random.choice(choices) + text[end:]


def mutants(text):
    # A true random source spreads the damage evenly, where Hypothesis would favour the start.
    return st.randoms(use_true_random=True).map(lambda random: mutate(text, random))
