"""Ruling out the values of one integer by plain arithmetic, far faster than by propagation."""

from collections.abc import Callable
from typing import Any, NamedTuple

from falderal_langs.peg.arithmetic import BY_NAME
from falderal_langs.peg.solver.store import TYPE_TESTS, Store, same
from falderal_langs.peg.values import Item, Quote, Var, truth


class _Check(NamedTuple):
    compute: Callable[..., Any]
    inputs: list[Item]
    outputs: list[Item]


class Sieve(NamedTuple):
    var: Var
    checks: list[_Check]

    @classmethod
    def of(cls, store: Store, var: Var) -> "Sieve | None":
        """None unless every constraint can be computed from the variable, oldest first."""
        known: set[Item] = {var}
        checks = []
        for constraint in store.constraints:
            if not constraint.shown or constraint.word in TYPE_TESTS.values():
                continue
            inputs = list(map(store.value, constraint.inputs))
            if any(type(x) is Quote or (type(x) is Var and x not in known) for x in inputs):
                return None
            if constraint.word in BY_NAME:
                compute = BY_NAME[constraint.word].compute
            elif constraint.word in ("eq?", "=="):
                compute = _equal
            else:
                return None
            checks.append(_Check(compute, inputs, list(map(store.value, constraint.outputs))))
            known.update(checks[-1].outputs)
        return cls(var, checks)

    def first(self, low: int, high: int) -> int:
        """The least value that passes, or one more than `high`."""
        return next(filter(self._passes, range(low, high + 1)), high + 1)

    def _passes(self, value: int) -> bool:
        values: dict[Item, Item] = {self.var: value}
        for compute, inputs, outputs in self.checks:
            result = compute(*map(values.get, inputs, inputs))
            if result is None:
                return False
            results = result if type(result) is tuple else (result,)
            for output, computed in zip(outputs, results, strict=True):
                if type(output) is Var and output not in values:
                    values[output] = computed
                elif not same(values.get(output, output), computed):
                    return False
        return True


def _equal(x: Item, y: Item) -> str:
    return truth(same(x, y))
