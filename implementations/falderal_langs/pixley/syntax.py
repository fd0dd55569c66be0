"""Check Pixley or Pifxley syntax, resolve its names, and desugar it to the core language."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence

from falderal_langs.errors import LanguageError
from falderal_langs.pixley.expressions import (
    Call,
    Constant,
    Expression,
    Fail,
    If,
    Lambda,
    Let,
    Site,
    Variable,
)
from falderal_langs.pixley.primitives import PRIMITIVES
from falderal_langs.pixley.recursion import deeply
from falderal_langs.pixley.values import datum, symbol_of
from falderal_langs.sexp import Atom, Form, Node

Dialect = Mapping[str, Callable[["_Parser", Form], Expression]]
_Binding = tuple[str, Variable, Expression]


def _items(node: Node, shape: str, least: int = 0, most: int | None = None) -> Sequence[Node]:
    """The items of a proper list of the right length; `shape` says what it should look like."""
    if isinstance(node, Form) and node.tail is None and not node.prefix:
        count = len(node.items)
        if count >= least and (most is None or count <= most):
            return node.items
    raise LanguageError(f"expected {shape}", node.position)


def _name(node: Node) -> str:
    if isinstance(node, Form):
        raise LanguageError("expected a name", node.position)
    return symbol_of(node).name


def _nest(bindings: Sequence[_Binding], body: Expression) -> Expression:
    for _, variable, value in reversed(bindings):
        body = Let(variable, value, body)
    return body


class _Parser:
    def __init__(self, dialect: Dialect, source: str) -> None:
        self.dialect = dialect
        self.source = source
        self.scope: defaultdict[str, list[Variable]] = defaultdict(list)

    def bind(self, name: str) -> Variable:
        self.scope[name].append(Variable())
        return self.scope[name][-1]

    def unbind(self, names: Sequence[str]) -> None:
        for name in names:
            self.scope[name].pop()

    def keyword(self, node: Node) -> str:
        """The name that this node would have as a keyword: none, if a binding shadows it."""
        return node.text if isinstance(node, Atom) and not self.scope[node.text] else ""

    def site(self, node: Node) -> Site:
        return Site(node.position, self.source)

    def expression(self, node: Node) -> Expression:
        if not isinstance(node, Form):
            return self.reference(node)
        items = _items(node, "(procedure argument ...)", 1)
        if special := self.dialect.get(self.keyword(items[0])):
            return special(self, node)
        return Call(tuple([self.expression(item) for item in items]), self.site(node))

    def reference(self, node: Node) -> Expression:
        name = _name(node)
        if self.scope[name]:
            return self.scope[name][-1]
        if name in PRIMITIVES:
            return Constant(PRIMITIVES[name])
        if name in self.dialect:
            return Fail(f"{name} is a keyword, not a value", self.site(node))
        return Fail(f"unbound name: {name}", self.site(node))

    def body(self, nodes: Sequence[Node]) -> Expression:
        *earlier, result = [self.expression(node) for node in nodes]
        for expression in reversed(earlier):
            result = Let(Variable(), expression, result)
        return result

    def quote(self, form: Form) -> Expression:
        return Constant(datum(_items(form, "(quote datum)", 2, 2)[1]))

    def lambda_(self, form: Form) -> Expression:
        _, formals, *body = _items(form, "(lambda (name ...) body)", 3)
        variadic = not isinstance(formals, Form)
        parameters: dict[str, Variable] = {}
        for node in [formals] if variadic else _items(formals, "(name ...) with no dot"):
            name = _name(node)
            if name in parameters:
                raise LanguageError(f"{name} is already a parameter", node.position)
            parameters[name] = self.bind(name)
        result = Lambda(tuple(parameters.values()), self.body(body), variadic)
        self.unbind(list(parameters))
        return result

    def bindings(self, node: Node) -> list[_Binding]:
        """Parse the bindings of a `let*`, and leave their names in scope."""
        bindings = []
        for binding in _items(node, "((name value) ...)"):
            target, value = _items(binding, "(name value)", 2, 2)
            name, expression = _name(target), self.expression(value)
            bindings.append((name, self.bind(name), expression))
        return bindings

    def let(self, form: Form) -> Expression:
        _, header, *body = _items(form, "(let* ((name value) ...) body)", 3)
        bindings = self.bindings(header)
        result = _nest(bindings, self.body(body))
        self.unbind([name for name, _, _ in bindings])
        return result

    def cond(self, form: Form) -> Expression:
        _, *clauses = _items(form, "(cond (test result) ...)", 2)
        result: Expression = Fail("no clause of this cond matched", self.site(form))
        tested = []
        for clause in clauses:
            head, *body = _items(clause, "(test result)", 1)
            if self.keyword(head) != "else":
                tested.append((self.expression(head), self.body(body) if body else None))
            elif clause is clauses[-1]:
                result = self.body(_items(clause, "(else result)", 2)[1:])
            else:
                raise LanguageError("else must be the last clause", clause.position)
        for test, then in reversed(tested):
            if then is None:
                value = Variable()
                result = Let(value, test, If(value, value, result))
            else:
                result = If(test, then, result)
        return result

    def if_(self, form: Form) -> Expression:
        _, *parts = _items(form, "(if test then otherwise)", 3, 4)
        test, then, *otherwise = [self.expression(part) for part in parts]
        otherwise.append(Fail("the test of this one-armed if was false", self.site(form)))
        return If(test, then, otherwise[0])


_COMMON: Dialect = {"quote": _Parser.quote, "lambda": _Parser.lambda_, "let*": _Parser.let}
PIXLEY: Dialect = {**_COMMON, "cond": _Parser.cond}
PIFXLEY: Dialect = {**_COMMON, "if": _Parser.if_}


def parse(node: Node, dialect: Dialect = PIXLEY, source: str = "") -> Expression:
    """`source` names the file in the errors that the expression gives when it runs."""
    return deeply(lambda: _Parser(dialect, source).expression(node))


def parse_within(wrapper: Node, source: str, program: Node) -> Expression:
    """Parse a Pixley program in the place of the body of a `let*` that was read from `source`."""
    parser = _Parser(PIXLEY, source)
    bindings = parser.bindings(_items(wrapper, "(let* ((name value) ...) body)", 3)[1])
    parser.source = ""
    return _nest(bindings, deeply(lambda: parser.expression(program)))
