"""Put the operators of different examples into one expression, where precedence decides."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from random import Random
from typing import NamedTuple

from falderal_py.authoring.fuzzing.syntax import QUOTED, SIGNS, Span, cut, spans
from falderal_py.model.case import Case

_LEXEME = re.compile(rf"{QUOTED.pattern}|\d+\.\d+|\w+|{SIGNS}")
_LITERAL = re.compile(r"[\d\"']")
_ENDING_WORD = re.compile(r"(\w+) *(?:[]),;}]|$)", re.MULTILINE)
_ENDING_SHARE = 1 / 4
_SAME_SHARE = 1 / 4
_NEW_OPERAND_SHARE = 1 / 3


class Operator(NamedTuple):
    is_prefix: bool
    symbol: str


class Operation(NamedTuple):
    """The operands of one use. A prefix has an empty span on its left."""

    left: Span
    right: Span


class Combiner:
    """Learns from the examples what stands between two operands, or before one."""

    def __init__(self, cases: Sequence[Case], built_in: Collection[str]) -> None:
        words, values = _words_and_values(cases)
        # The uses of each in each example, and its operands that would do in any program.
        self._uses: dict[Operator, dict[int, list[Operation]]] = defaultdict(dict)
        self._constants: dict[Operator, list[str]] = defaultdict(list)
        self._cases = cases
        for index, case in enumerate(cases):
            for key, use in _operations(case.body, values):
                self._uses[key].setdefault(index, []).append(use)
                operands = filter(None, (each.of(case.body) for each in use))
                self._constants[key] += [each for each in operands if _is_closed(each, built_in)]
        self.operators = [key for key in self._uses if self._is_usable(key, words[key.symbol])]

    def _is_usable(self, key: Operator, times: int) -> bool:
        """`print` may stand between two operands, as in `if (a) print b`, but seldom does."""
        uses = sum(map(len, self._uses[key].values()))
        return bool(self._constants[key]) and (2 * uses > times or not key.symbol.isalpha())

    def combined(self, random: Random) -> Case:
        """An example in which each use of one operator has gained a second."""
        first = random.choice(self.operators)
        second = first if random.random() < _SAME_SHARE else random.choice(self.operators)
        index, uses = random.choice(list(self._uses[first].items()))
        body, is_before = self._cases[index].body, random.random() < 1 / 2
        constants = self._constants[first] + self._constants[second]
        reached = len(body)
        for use in reversed(uses):
            if use.right.stop <= reached:
                left, right = (
                    random.choice(constants)
                    if old and random.random() < _NEW_OPERAND_SHARE
                    else old
                    for old in (use.left.of(body), use.right.of(body))
                )
                between = body[use.left.stop : use.right.start]
                operand = random.choice(self._constants[random.choice((first, second))])
                new = _extended((left, between, right), second, operand, is_before)
                body = Span(use.left.start, use.right.stop).replaced(body, new)
                reached = use.left.start
        return self._cases[index]._replace(body=body)


def _words_and_values(cases: Sequence[Case]) -> tuple[Counter[str], set[str]]:
    """A word that often ends an expression is a value, like `nil`, and unlike `and`."""
    unquoted = "\n".join(QUOTED.sub("0", case.body) for case in cases)
    words, ends = Counter(_LEXEME.findall(unquoted)), Counter(_ENDING_WORD.findall(unquoted))
    return words, {word for word in ends if ends[word] > _ENDING_SHARE * words[word]}


def _extended(old: tuple[str, ...], key: Operator, operand: str, is_before: bool) -> str:
    (left, between, right), (is_prefix, symbol) = old, key
    if is_prefix:
        return f"{symbol}{left}{between}{right}" if is_before else f"{left}{between}{symbol}{right}"
    whole = left + between + right
    return f"{operand} {symbol} {whole}" if is_before else f"{whole} {symbol} {operand}"


def _is_closed(operand: str, built_in: Collection[str]) -> bool:
    """Whether it means the same in any program."""
    return all(word in built_in for word in re.findall(r"[^\W\d]\w*", QUOTED.sub("", operand)))


def _operations(text: str, values: Collection[str]) -> Iterator[tuple[Operator, Operation]]:
    lexemes = spans(_LEXEME, text)
    operands = _operands(text, lexemes, values)
    by_start = {each.start: each for each in operands}
    by_stop = {each.stop: each for each in operands}
    for each in lexemes:
        before = len(text[: each.start].rstrip(" "))
        after = len(text) - len(text[each.stop :].lstrip(" "))
        if each.start in by_start or not (right := by_start.get(after)):
            continue
        symbol = each.of(text)
        if before in by_stop and (before < each.start) == (each.stop < after):
            yield Operator(False, symbol), Operation(by_stop[before], right)
        elif each.stop == after and re.fullmatch(SIGNS, symbol):
            yield Operator(True, symbol), Operation(Span(each.start, each.start), right)


def _operands(text: str, lexemes: list[Span], values: Collection[str]) -> list[Span]:
    atoms = [
        each for each in lexemes if each.of(text) in values or _LITERAL.match(text, each.start)
    ]
    return atoms + [each for each in cut(text).groups if text[each.start] != "{"]
