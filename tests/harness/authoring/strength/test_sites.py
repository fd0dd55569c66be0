from hypothesis import given, settings
from hypothesis import strategies as st

from falderal_py.authoring.strength.mutants import Fault
from falderal_py.authoring.strength.sites import Sites

BRACKETS = st.text("()x", min_size=1, max_size=30)


@settings(max_examples=40)
@given(BRACKETS, st.data())
def test_the_site_around_a_fault_is_the_shortest_that_holds_it(text, data):
    spans, opened = [], []
    for offset, character in enumerate(text):
        if character == "(":
            opened.append(offset)
        elif character == ")" and opened:
            spans.append((opened.pop(), offset + 1))
    start = data.draw(st.integers(0, len(text) - 1))
    end = data.draw(st.integers(start + 1, len(text)))
    holding = [index for index, span in enumerate(spans) if span[0] <= start and end <= span[1]]
    shortest = min(holding, key=lambda index: spans[index][1] - spans[index][0], default=None)
    assert Sites(spans, []).around(Fault(start, end, "")) == shortest
