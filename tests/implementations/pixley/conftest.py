from pathlib import Path

import pytest

from falderal_py import load_cases
from tests.implementations.pixley.faults import FAULTY
from tests.implementations.pixley.outcomes import ENDLESS, literal, outcome


@pytest.fixture(scope="session")
def witnesses():
    """For each planted fault, the programs of the Pixley spec that it gets wrong."""
    cases = load_cases(Path(__file__).parents[3] / "spec" / "Pixley.md")

    def wrong(text):
        run = literal(text).load()
        found = {case: outcome(run, case.body, 10_000) for case in cases}
        return [case.body for case in cases if found[case] not in (case.expectation.text, ENDLESS)]

    return {name: wrong(text) for name, text in FAULTY.items()}
