from math import comb

import pytest

from falderal_py.authoring.strength.verdicts import Strength, Verdict


def sample(caught, size, population):
    verdicts = [Verdict(None, "caught")] * caught + [Verdict(None, "survived")] * (size - caught)
    return Strength("lang", 1, [], verdicts, population=population)


@pytest.mark.parametrize(("size", "population"), [(10, 1000), (40, 60), (100, 1700)])
@pytest.mark.parametrize("share", [0.5, 0.8, 0.95])
def test_the_margin_holds_the_true_score_19_times_in_20(size, population, share):
    """The chance of each sample is the exact, hypergeometric one."""
    good = round(share * population)
    ways = sum(
        comb(good, caught) * comb(population - good, size - caught)
        for caught in range(size + 1)
        if abs((found := sample(caught, size, population)).score - 100 * share) <= found.margin
    )
    assert ways / comb(population, size) >= 0.94


def test_the_margin_is_no_wider_than_the_textbook_says():
    assert sample(50, 100, 10**9).shown_score == "50.0% ± 9.7"
    assert sample(50, 100, None).shown_score == "50.0%"
