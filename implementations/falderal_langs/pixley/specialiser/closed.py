"""Specialise a tower to the program at its top, so that nothing is left unknown.

Left alone, the evaluator would simply run that program, very slowly. So it finds the lambdas of the
tower that make the program's own procedures, and writes calls of those in place of unfolding them.
Each piece of the program's text is then specialised once. Which lambdas are chosen bears only on
speed, since a call means the same whether it is written or unfolded.
"""

from collections.abc import Sequence

from falderal_langs.pixley.expressions import Constant, Expression, Lambda, Let, Site, Variable
from falderal_langs.pixley.recursion import deeply
from falderal_langs.pixley.specialiser.evaluator import BUDGET, Evaluator, StartOver
from falderal_langs.pixley.specialiser.partial import Budget, Closure, Code, Partial, texts
from falderal_langs.pixley.specialiser.spreading import spread
from falderal_langs.pixley.values import Symbol, Value


class _ClosedEvaluator(Evaluator):
    """A lambda is `kept` once a closure of it that holds text is about to be unfolded again.

    An interpreter's own helpers hold no text, or are passed new text each time. An unfolding that
    makes nothing but closures, such as a look-up in an environment that is one, does not count.
    """

    def __init__(self, budget: Budget) -> None:
        super().__init__(budget)
        self.plain = True  # Procedures differ in their numbers of arguments; `spread` sees to that.
        self.kept: set[Lambda] = set()
        self.holding_text: set[Closure] = set()
        self.unfolded: set[tuple[object, ...]] = set()

    def holds_text(self, value: Partial) -> bool:
        if type(value) is Closure:
            return value in self.holding_text
        return isinstance(value, tuple | Symbol)

    def close(self, code: Code, parts: Sequence[Partial]) -> Closure:
        closure = super().close(code, parts)
        could_be_kept = not code.leaf and not code.source.itself
        if could_be_kept and any(map(self.holds_text, parts)):
            self.holding_text.add(closure)
        return closure

    def apply(self, values: list[Partial], site: Site) -> Partial:
        operator = values[0]
        if type(operator) is not Closure or operator not in self.holding_text:
            return super().apply(values, site)
        if operator.code.source in self.kept:
            return self.emit_call(self.escape(operator), values[1:], site)
        call = (operator, *texts(values))
        if call in self.unfolded:
            self.kept.add(operator.code.source)
            raise StartOver
        self.unfolded.add(call)
        made_before = len(self.block)
        value = super().apply(values, site)
        if all(type(made) is Closure for made in self.block[made_before:]):
            self.unfolded.discard(call)
        return value


def specialise_to(
    program: Value, parameter: Variable, tower: Expression, budget: int = BUDGET
) -> Expression:
    """An expression with no free variable, which does what the tower does for this program.

    A procedure in its result is good only for printing. Raises `CannotSpecialise`.
    """
    closed = Let(parameter, Constant(program), tower)
    return deeply(lambda: spread(_ClosedEvaluator(Budget(budget)).run(Variable(), closed)))
