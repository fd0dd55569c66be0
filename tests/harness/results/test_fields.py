from __future__ import annotations

import json
from typing import Literal, NamedTuple

import pytest
from hypothesis import given
from hypothesis import strategies as st

from falderal_py.results.fields import dump, load


class Tree(NamedTuple):
    """A type that the module has never heard of, as a new field would be."""

    kind: Literal["oak", "ash"]
    planted: int | None
    height: float = 0.0
    is_felled: bool = False
    labels: tuple[tuple[str, int], ...] = ()
    shoots: tuple[Tree, ...] = ()


TREES = st.deferred(
    lambda: st.builds(
        Tree,
        st.sampled_from(["oak", "ash"]),
        st.none() | st.integers(),
        st.floats(0, 9),
        st.booleans(),
        st.lists(st.tuples(st.text(max_size=2), st.integers()), max_size=2).map(tuple),
        st.lists(TREES, max_size=1).map(tuple),
    )
)


@given(TREES)
def test_what_is_dumped_loads_again(tree):
    assert load(Tree, json.loads(json.dumps(dump(tree)))) == tree


def test_defaults_are_left_out_and_unknown_keys_are_ignored():
    assert dump(Tree("oak", None)) == {"kind": "oak", "planted": None}
    assert load(Tree, {"kind": "oak", "height": 2, "age": 3}) == Tree("oak", None, 2.0)


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("kind", None),
        ("kind", "elm"),
        ("kind", []),
        ("planted", True),
        ("height", "1"),
        ("is_felled", 0),
        ("labels", "ab"),
        ("labels", [["a"]]),
        ("labels", [[1, "a"]]),
    ],
)
def test_a_wrong_value_is_named_at_any_depth(key, value):
    wrong = {"kind": "oak", key: value}
    with pytest.raises(ValueError, match=f'^"{key}" is missing or wrong'):
        load(Tree, {"kind": "ash", "shoots": [wrong]})
