"""Look at a body's text before it runs: is it balanced, and what traces could it leave?

The look is lexical and errs on the safe side: a body that it does not fully understand is not
contained, which only costs a restart.
"""

from __future__ import annotations

import re
from typing import NamedTuple

from falderal_adapters.scheme.scope import free_names

# What cannot outlast a case, given the rules for `define` and `set!` in `_assigns_safely`. Left
# out of R5RS: macros (they can hide an assignment), `eval` and `load`, ports, `dynamic-wind` (some
# Schemes keep its state in a global) and string mutation (it can rename a symbol).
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
_END = r"""(?=[ \t\r\n\f()";]|\Z)"""
_TOKEN = re.compile(
    rf"""
      (?P<skip> (?: [ \t\n\f] | \r\n )+ | ;[^\r\n]* )
    | (?P<open> \#?\( )
    | (?P<close> \) )
    | (?P<prefix> ['`] | ,@? )
    | (?P<literal> "(?:[^"\\]|\\.)*+" | (?: \#\\(?:[a-z0-9]+|.) | \#[tf] | \#[bodx][-+]?[0-9a-f]+
                                          | [-+]?[0-9]+ | \. ) {_END} )
    | (?P<name> (?: [-+*/<=>!?$%&~^_.@a-z0-9] | :(?!:) )++ {_END} )
    | (?P<unclosed> " )
    | (?P<foreign> . )
    """,
    re.VERBOSE | re.DOTALL | re.IGNORECASE | re.ASCII,
)


class Source(NamedTuple):
    # Whether it leaves no trace but definitions of `names`, provided that the Scheme has no
    # meaning of its own for any of them.
    contained: bool
    defines: bool = False
    names: frozenset[str] = frozenset()
    # Those of `names` that it neither quotes nor binds, as far as can be told.
    free: frozenset[str] = frozenset()
    # Why it cannot be read, or "" if it can or only the Scheme can tell.
    fault: str = ""
    # How many top-level forms it has, if it is plain R5RS.
    forms: int | None = None


def inspect(text: str) -> Source:
    def unreadable(offset: int, why: str) -> Source:
        line = text.count("\n", 0, offset) + 1
        column = offset - text.rfind("\n", 0, offset)
        return Source(contained=False, fault=f"line {line}, column {column}: {why}")

    tokens: list[str] = []
    names: set[str] = set()
    opened: list[int] = []
    prefix: int | None = None
    forms = 0
    for match in _TOKEN.finditer(text):
        kind = match.lastgroup
        if kind == "skip":
            continue
        if kind == "foreign":
            return Source(contained=False)
        if kind == "unclosed":
            return unreadable(match.start(), "this string is never closed")
        if kind == "open":
            opened.append(match.start())
        elif kind == "close":
            if prefix is not None:
                break
            if not opened:
                return unreadable(match.start(), "unexpected )")
            opened.pop()
        elif kind == "name":
            names |= {match[0], match[0].lower()}  # Half of the Schemes fold case.
        prefix = match.start() if kind == "prefix" else None
        forms += not opened and prefix is None
        tokens.append(match[0].lower())
    if prefix is not None:
        return unreadable(prefix, f"nothing follows this {text[prefix]}")
    if opened:
        return unreadable(opened[-1], "this ( is never closed")
    assignments = [index for index, token in enumerate(tokens) if token in _ASSIGNING]
    contained = names.isdisjoint(_MACRO_MAKERS) and all(
        _assigns_safely(tokens, index) for index in assignments
    )
    unknown = frozenset(names - HARMLESS)
    free = free_names(tokens) if all(name == name.lower() for name in names) else None
    return Source(
        contained,
        bool(assignments),
        unknown,
        unknown & (names if free is None else free),
        "",
        forms,
    )


def _assigns_safely(tokens: list[str], index: int) -> bool:
    """Whether the keyword here heads a form whose target is a name, and not a standard one.

    Anywhere else it is unsafe, since some Schemes let a keyword be passed as a value.
    """
    if index == 0 or tokens[index - 1] != "(":
        return False
    index += 1
    while tokens[index] == "(" and tokens[index - 1] != "set!":
        index += 1
    match = _TOKEN.match(tokens[index])
    return bool(match and match.lastgroup == "name") and tokens[index] not in HARMLESS
