"""A hang is a finding, and slowness is not. The clock is simulated, so no test waits."""

from collections import Counter
from itertools import islice

import pytest

from falderal_adapters.adapter import Adapter
from falderal_adapters.outcome import Outcome
from falderal_py.authoring.fuzzing.agreement import Agreement
from falderal_py.authoring.fuzzing.material import Material
from falderal_py.authoring.fuzzing.referee import Referee, Trial
from falderal_py.authoring.fuzzing.search import Search
from falderal_py.config.implementation import Binding
from falderal_py.model.case import Case, Expectation
from falderal_py.model.extensions import Extensions

FOREVER = 1e9


@pytest.fixture
def attempts(monkeypatch):
    """Each implementation is a function from a program to the seconds that it takes."""
    clock = [0.0]
    monkeypatch.setattr("falderal_py.authoring.fuzzing.panel.perf_counter", lambda: clock[0])

    class Timed(Adapter):
        def __init__(self, cost):
            self.cost = cost

        def run(self, request, context):
            seconds = self.cost(request.body)
            clock[0] += min(seconds, context.timeout)
            return Outcome("timeout" if seconds > context.timeout else "output")

    def search(**costs):
        bindings = {name: Binding(lambda cost=costs[name]: Timed(cost), {}) for name in costs}
        case = Case("id", "F", "d", "d", 1, 1, (), "", "a + b", None, Expectation("output", ""))
        material = Material("F", bindings, [case], {"id": Agreement(Extensions())}, Counter())
        search = Search(material, Referee(material, None))
        search.survey(case)
        made = islice(search.attempts(1), 200)
        return Counter(each.program.body if isinstance(each, Trial) else each for each in made)

    return search


def taking(usually, with_two_signs):
    return lambda body: with_two_signs if body.count("+") > 1 else usually


def test_a_hang_is_shrunk_and_found_once(attempts):
    found = attempts(one=taking(0.01, 0.01), two=taking(0.01, FOREVER))
    assert found["++"] == 1
    assert found.keys() == {"agreed", "known", "++"}


def test_a_program_that_none_finishes_is_no_finding(attempts):
    found = attempts(one=taking(0.01, FOREVER), two=taking(0.01, FOREVER))
    assert found.keys() == {"agreed", "unfinished"}


def test_one_that_is_always_far_slower_has_not_hung(attempts):
    found = attempts(fast=taking(0.001, 0.02), slow=taking(0.5, 10))
    assert found.keys() == {"agreed", "unfinished"}


def test_one_that_is_late_gets_the_whole_limit(attempts):
    assert attempts(one=taking(0.01, 0.01), two=taking(0.01, 4)).keys() == {"agreed"}
