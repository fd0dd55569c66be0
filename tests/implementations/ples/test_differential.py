"""The interpreter and the machine agree on effects, their order, values and errors."""

import pytest
from hypothesis import given, settings

from falderal_langs.ples.generator import programs
from falderal_langs.ples.interpreter import interpret
from falderal_langs.ples.machine import compile_and_execute
from tests.implementations.ples.support import observe


@pytest.mark.slow
@settings(max_examples=250)
@given(programs())
def test_sound_programs_give_the_same_value(text):
    expected = observe(interpret, text)
    assert "error: " not in expected
    assert observe(compile_and_execute, text) == expected


@pytest.mark.slow
def test_faulty_programs_fail_alike():
    errors = []

    @settings(max_examples=250)
    @given(programs(faults=True))
    def agree(text):
        expected = observe(interpret, text)
        assert observe(compile_and_execute, text) == expected
        errors.append(expected.partition("error: ")[2])

    agree()
    assert sum(map(bool, errors)) >= 20
