import pytest

from falderal_py import FalderalError
from falderal_py.model.results import Column, Shard
from falderal_py.results.merge import merge
from tests.harness.reports.runs import case, result, run_of


def shard(number, total, lines, plan="p", **fields):
    results = [result(case(line), impl) for line in lines for impl in ("x", "y")]
    return f"{plan}{number}.json", run_of(*results, shard=Shard(number, total, plan), **fields)


def on(column, *lines, **fields):
    results = [result(case(line), column.name) for line in lines]
    return f"{column.name}.json", run_of(*results, implementations=(column,), **fields)


def order(run):
    return [f"{each.case.line}{each.impl}" for each in run.results]


def test_shards_in_any_order_give_back_the_order_of_the_cases():
    whole, missing = merge([shard(3, 3, [7]), shard(1, 3, [9, 6]), shard(2, 3, [8])])
    assert order(whole) == ["9x", "9y", "8x", "8y", "7x", "7y", "6x", "6y"]
    assert (whole.complete, whole.shard, missing) == (True, None, [])


def test_missing_shards_are_named():
    whole, missing = merge([shard(3, 4, [3]), shard(2, 4, [2])])
    assert (whole.complete, missing) == (False, ["shard 1/4, 4/4 is missing beside p2.json"])


def test_shards_of_different_plans_do_not_make_a_whole():
    whole, missing = merge([shard(1, 2, [1]), shard(2, 2, [2], plan="q")])
    other = "(the other shards are of a different run)"
    assert not whole.complete
    assert missing == [
        f"shard 2/2 is missing beside p1.json {other}",
        f"shard 1/2 is missing beside q2.json {other}",
    ]


def test_one_incomplete_part_makes_the_whole_incomplete():
    assert not merge([shard(1, 2, [1]), shard(2, 2, [2], complete=False)])[0].complete
    assert not merge([on(Column("x"), 1), on(Column("y"), 1, complete=False)])[0].complete


def test_runs_on_different_implementations_interleave_by_case():
    whole, _ = merge([on(Column("y"), 2, 1), on(Column("x"), 3, 1, 2)])
    assert order(whole) == ["2y", "2x", "1y", "1x", "3x"]


@pytest.mark.parametrize("first", [True, False])
@pytest.mark.parametrize("second", [True, False])
def test_an_implementation_is_optional_only_if_every_run_says_so(first, second):
    whole, _ = merge([on(Column("x", "", first), 1), on(Column("x", "", second), 2)])
    assert whole.implementations[0].optional == ((first, second) == (True, True))


@pytest.mark.parametrize("versions", [("", "1"), ("1", ""), ("1", "2")])
def test_the_first_version_that_is_given_stands(versions):
    whole, _ = merge([on(Column("x", version), line) for line, version in enumerate(versions)])
    assert whole.implementations[0].version == "1"


def test_the_documents_of_every_run_are_kept():
    runs = [
        on(Column("x"), 1, sources={"a": "1"}),
        on(Column("y"), 1, sources={"a": "1", "b": "2"}),
    ]
    assert merge(runs)[0].sources == {"a": "1", "b": "2"}


@pytest.mark.parametrize(
    ("runs", "message"),
    [
        (
            [shard(1, 2, [1]), ("b.json", shard(1, 2, [2])[1])],
            "shard 1/2 is repeated: p1.json, b.json",
        ),
        ([shard(1, 1, [1]), on(Column("x"), 1)], r"case-1\[x\] is repeated: x.json, p1.json"),
        (
            [on(Column("x"), 1, sources={"a": "1"}), on(Column("y"), 1, sources={"a": "2"})],
            "y.json ran another version of a",
        ),
    ],
)
def test_what_cannot_be_merged(runs, message):
    with pytest.raises(FalderalError, match=message):
        merge(runs)
