"""A hang is a finding, and slowness is not. The clock is simulated, so no test waits."""

from collections import Counter
from itertools import islice

import pytest

from falderal_adapters.adapter import Adapter
from falderal_adapters.outcome import Outcome
from falderal_py.authoring.fuzzing.corpus import generated_target
from falderal_py.authoring.fuzzing.oracle import Oracle
from falderal_py.authoring.fuzzing.search import Finding, Fuzzer
from falderal_py.config.file import find_config
from falderal_py.config.implementation import Binding

FOREVER = 1e9


@pytest.fixture
def attempts(monkeypatch, project):
    """Each implementation is a function from a program to the seconds that it takes."""
    clock = [0.0]
    monkeypatch.setattr("falderal_py.authoring.fuzzing.oracle.perf_counter", lambda: clock[0])

    class Timed(Adapter):
        def __init__(self, cost):
            self.cost = cost

        def run(self, request, context):
            seconds = self.cost(request.body)
            clock[0] += min(seconds, context.timeout)
            return Outcome("timeout" if seconds > context.timeout else "output")

    def search(**costs):
        bindings = {name: Binding(lambda cost=costs[name]: Timed(cost), {}) for name in costs}
        target = generated_target(find_config(), "F", bindings, None)
        target = target._replace(cases=[target.cases[0]._replace(body="a + b")])
        made = islice(Fuzzer(target, Oracle(target, None), 1), 200)
        return Counter(x.trial.program.body if isinstance(x, Finding) else x for x in made)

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
