"""Check a body's text before it runs: is it balanced, and could it affect the next case?

A body that cannot is called contained. The check is lexical and errs on the safe side: a body that
it does not fully understand is not contained, which only costs a restart.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Set
from typing import NamedTuple

from falderal_adapters.scheme.scope import free_names
from falderal_adapters.scheme.tokens import TOKEN, UnknownNotation, Unreadable, form_spans, tokenise

# The names whose use cannot affect a later case, given the rules in `_assigns_safely`. Left out of
# R5RS: macros (they can hide an assignment), `eval` and `load`, ports, `dynamic-wind` (some Schemes
# keep its state in a global) and string mutation (it can rename a symbol).
HARMLESS = frozenset(
    """
    => and begin case cond define delay do else if lambda let let* letrec or quasiquote quote set!
    unquote unquote-splicing
    * + - / < <= = > >= abs acos angle asin atan ceiling complex? cos denominator even?
    exact->inexact exact? exp expt floor gcd imag-part inexact->exact inexact? integer? lcm log
    magnitude make-polar make-rectangular max min modulo negative? number->string number? numerator
    odd? positive? quotient rational? rationalize real-part real? remainder round sin sqrt
    string->number tan truncate zero?
    boolean? eq? equal? eqv? not string->symbol symbol->string symbol?
    append assoc assq assv car cdr cons length list list-ref list-tail list? member memq memv null?
    pair? reverse set-car! set-cdr! caar cadr cdar cddr caaar caadr cadar caddr cdaar cdadr cddar
    cdddr caaaar caaadr caadar caaddr cadaar cadadr caddar cadddr cdaaar cdaadr cdadar cdaddr
    cddaar cddadr cdddar cddddr
    char->integer char-alphabetic? char-ci<=? char-ci<? char-ci=? char-ci>=? char-ci>?
    char-downcase char-lower-case? char-numeric? char-upcase char-upper-case? char-whitespace?
    char<=? char<? char=? char>=? char>? char? integer->char
    list->string make-string string string->list string-append string-ci<=? string-ci<? string-ci=?
    string-ci>=? string-ci>? string-copy string-length string-ref string<=? string<? string=?
    string>=? string>? string? substring
    list->vector make-vector vector vector->list vector-fill! vector-length vector-ref vector-set!
    vector?
    apply call-with-current-continuation call/cc call-with-values error for-each force map
    procedure? values
    display eof-object? newline peek-char read-char write write-char
    """.split()  # noqa: SIM905
)
# Named here since not every Scheme can tell that a keyword is bound.
_MACRO_MAKERS = ("define-macro", "define-syntax", "let-syntax", "letrec-syntax", "macro")
_ASSIGNING = ("define", "set!")


class Inspection(NamedTuple):
    """What is known of a text before it runs."""

    # Whether it leaves nothing behind but definitions of `names`, provided that the Scheme has no
    # meaning of its own for any of them.
    contained: bool
    # Whether it has a `define` or a `set!`.
    defines: bool = False
    # The names in it that are not HARMLESS.
    names: frozenset[str] = frozenset()
    # Those of `names` that it neither quotes nor binds, as far as can be told.
    free: frozenset[str] = frozenset()
    # Why it cannot be read, or "" if it can or only the Scheme can tell.
    fault: str = ""
    # How many top-level forms it has, if it is plain R5RS.
    forms: int | None = None


def inspect(text: str) -> Inspection:
    try:
        tokens = list(_standard_tokens(text))
        forms = len(form_spans(tokens))
    except UnknownNotation:
        return Inspection(contained=False)
    except Unreadable as error:
        return Inspection(contained=False, fault=str(error))
    words = [token[0].lower() for token in tokens]
    names = _names(tokens)
    assignments = [index for index, word in enumerate(words) if word in _ASSIGNING]
    unknown = names - HARMLESS
    return Inspection(
        contained=names.isdisjoint(_MACRO_MAKERS)
        and all(_assigns_safely(words, index) for index in assignments),
        defines=bool(assignments),
        names=unknown,
        free=unknown & _possibly_free(words, names),
        forms=forms,
    )


def _standard_tokens(text: str) -> Iterator[re.Match[str]]:
    for token in tokenise(text):
        if token.lastgroup == "other_atom":
            raise UnknownNotation(token)
        yield token


def _names(tokens: Iterable[re.Match[str]]) -> frozenset[str]:
    """Each name as written, and in lower case, since half of the Schemes fold case."""
    written = frozenset(token[0] for token in tokens if token.lastgroup == "name")
    return written | {name.lower() for name in written}


def _possibly_free(words: list[str], names: frozenset[str]) -> Set[str]:
    if any(name != name.lower() for name in names):
        return names
    free = free_names(words)
    return names if free is None else free


def _assigns_safely(tokens: list[str], index: int) -> bool:
    """Whether the keyword here heads a form whose target is a name, and not a standard one.

    Anywhere else it is unsafe, since some Schemes let a keyword be passed as a value.
    """
    if index == 0 or tokens[index - 1] != "(":
        return False
    index += 1
    while tokens[index] == "(" and tokens[index - 1] != "set!":
        index += 1
    match = TOKEN.match(tokens[index])
    return bool(match and match.lastgroup == "name") and tokens[index] not in HARMLESS
