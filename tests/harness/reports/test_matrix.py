"""Which documents share a table, and what they are called."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from falderal_py.reports.matrix import document_names, families
from tests.harness.reports.runs import case, result, run_of


@settings(max_examples=50)
@given(st.lists(st.tuples(st.sampled_from("ABCD"), st.sampled_from("xyz")), unique=True))
def test_families_are_full_and_few_and_lose_no_result(pairs):
    found = families(run_of(*(result(case(document=path), impl) for path, impl in pairs)))
    cells = [[(p, i) for p in each.matrix.rows for i in each.matrix.columns] for each in found]
    assert sorted(cell for table in cells for cell in table) == sorted(pairs)
    assert len({frozenset(each.matrix.columns) for each in found}) == len(found)
    assert cells == sorted(cells, key=len, reverse=True)


@pytest.mark.parametrize(
    ("cases", "names"),
    [
        ([case(folder="test", functionality="Lox")], ["Lox"]),
        ([case(document="tests.json", functionality="Lox")], ["Lox"]),
        ([case(document="Guide.md", functionality="Lox")], ["Guide"]),
        ([case(folder="test", functionality="files")], ["test"]),
        ([case(folder="t/valid"), case(folder="t/invalid")], ["valid", "invalid"]),
    ],
)
def test_a_suite_goes_by_its_functionality_where_that_tells_it_apart(cases, names):
    assert list(document_names(run_of(*map(result, cases))).values()) == names
