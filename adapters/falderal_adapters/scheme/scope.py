"""Which names a text could look up at top level, as against quoting them or binding them itself.

Without this, an interpreter with a local `eval` would cost a restart for every case.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TypeAlias

Form: TypeAlias = "str | list[Form]"

_UNDERSTOOD = frozenset({"cond", "lambda", "let", "let*", "quote"})
# The other forms of R5RS that bind or quote; `#(` is left out as well.
_OTHERS = frozenset({"case", "define", "do", "letrec", "quasiquote", "`", ",", ",@", "#("})


class _Unclear(Exception):
    """The text goes beyond the few forms understood here."""


def free_names(tokens: Sequence[str]) -> set[str] | None:
    """The atoms that balanced, lower-case tokens evaluate unbound, or None if that is unclear."""
    if not _OTHERS.isdisjoint(tokens):
        return None
    try:
        return set(_free_in_each(_parse(iter(tokens)), frozenset()))
    except (_Unclear, RecursionError):
        return None


def _parse(tokens: Iterator[str]) -> list[Form]:
    def form(token: str) -> Form:
        if token == "'":
            return ["quote", form(next(tokens))]
        return _parse(tokens) if token == "(" else token

    return [form(token) for token in iter(lambda: next(tokens, ")"), ")")]


def _free_in_each(forms: Sequence[Form], bound: frozenset[str]) -> Iterator[str]:
    for form in forms:
        yield from _free(form, bound)


def _free(form: Form, bound: frozenset[str]) -> Iterator[str]:
    match form:
        case ["quote", _]:
            pass
        case ["lambda", formals, *body]:
            yield from _free_in_each(body, bound | _binders(formals))
        case ["let", str(name), list(bindings), *body]:
            yield from _free(["let", bindings, ["lambda", name, *body]], bound)
        case ["let" | "let*" as keyword, list(bindings), *body]:
            yield from _free_in_let(bindings, body, bound, sequential=keyword == "let*")
        case ["cond", *clauses]:
            yield from _free_in_cond(clauses, bound)
        case list(operands):
            yield from _free_in_each(operands, bound)
        case str(atom):
            yield from _free_in_atom(atom, bound)


def _free_in_let(
    bindings: Sequence[Form], body: Sequence[Form], bound: frozenset[str], sequential: bool
) -> Iterator[str]:
    inner = bound
    for binding in bindings:
        if isinstance(binding, str) or len(binding) != 2:
            raise _Unclear
        yield from _free(binding[1], inner if sequential else bound)
        inner |= _binders(binding[:1])
    yield from _free_in_each(body, inner)


def _free_in_cond(clauses: Sequence[Form], bound: frozenset[str]) -> Iterator[str]:
    for clause in clauses:
        yield from _free_in_each([clause] if isinstance(clause, str) else clause, bound)


def _free_in_atom(atom: str, bound: frozenset[str]) -> Iterator[str]:
    if atom in _UNDERSTOOD:  # A keyword in a form of another shape.
        raise _Unclear
    if atom not in bound:
        yield atom


def _binders(formals: Form) -> frozenset[str]:
    names = [formals] if isinstance(formals, str) else formals
    if not all(isinstance(name, str) and name not in _UNDERSTOOD for name in names):
        raise _Unclear
    return frozenset(map(str, names))
