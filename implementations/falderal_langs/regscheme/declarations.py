"""What the microcode declares: registers, names, labels, and the constants laid out in memory."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from falderal_langs.regscheme import operations
from falderal_langs.regscheme.syntax import (
    Line,
    MicrocodeError,
    Tokens,
    split_commas,
    split_group,
    unquote,
)
from falderal_langs.regscheme.values import FALSE, NIL, SPECIAL, TRUE, ZERO, Tag


@dataclass(frozen=True)
class Macro:
    """Stands for an expression, or else for the instructions indented below it."""

    parameters: list[str]
    expression: Tokens
    body: list[Line] = field(default_factory=list)


class Declarations:
    def __init__(self) -> None:
        self.roots = list(operations.ROOTS)
        self.counters = list(operations.COUNTERS)
        self.constants = dict(operations.CONSTANTS)
        self.fields = dict(operations.FIELDS)
        self.records: dict[str, tuple[Tag, int]] = {}
        self.macros: dict[str, Macro] = {}
        self.labels: dict[str, int] = {}
        self.rom: list[int] = []
        self._code: list[Line] = []
        self._strings: dict[str, int] = {}
        self._primitives: list[int] = []

    def read(self, source: list[Line]) -> list[Line]:
        """Take in the declarations, and give back the labels and instructions."""
        target = self._code
        for line in source:
            if line.depth:
                target.append(line)
            else:
                with line.blamed():
                    target = self._declare(line)
        self._table("PRIMITIVES", self._primitives)
        self.constants["REGISTERS"] = len(self.roots)
        return self._code

    def _declare(self, line: Line) -> list[Line]:
        """Gives the list that the indented lines below this one belong to."""
        match line.tokens:
            case ["registers", *names]:
                self.roots += map(self._new, names)
            case ["counters", *names]:
                self.counters += map(self._new, names)
            case ["constants", *names]:
                for name in names:
                    self.constants[self._new(name)] = NIL + len(self.constants)
            case ["table", name, "=", *items]:
                self._table(name, [self.literal(item) for item in items])
            case ["record", name, "=", *names]:
                self._record(name, names)
            case ["macro", name, *rest]:
                parameters, rest_of_line = split_group(rest)
                macro = Macro([word for [word] in split_commas(parameters)], rest_of_line[1:])
                self.macros[self._new(name)] = macro
                return macro.body
            case ["primitive" | "leaf", name, arity, ":"]:
                self._primitive(line, name, ZERO + int(arity))
            case ["special", name, ":"]:
                self._primitive(line, name, SPECIAL)
            case [name, ":"]:
                self.label(self._new(name))
                self._code.append(line)
            case _:
                raise MicrocodeError("expected a declaration or a label")
        return self._code

    def label(self, name: str) -> int:
        return self.labels.setdefault(name, len(self.labels))

    def literal(self, token: str) -> int:
        """The word that an integer, character, string, constant, primitive or label stands for."""
        if token.isdecimal():
            return ZERO + int(token)
        if token[0] == "'":
            return Tag.CHAR + ord(unquote(token))
        if token[0] == '"':
            return self._string(unquote(token))
        if token in self.constants:
            return self.constants[token]
        if token in self.labels:
            return self.labels[token]
        raise MicrocodeError(f"{token} is not defined")

    def _new(self, name: str) -> str:
        taken = self.roots, self.counters, self.constants, self.macros, self.labels
        if any(name in names for names in taken):
            raise MicrocodeError(f"{name} is defined twice")
        return name

    def _record(self, name: str, fields: list[str]) -> None:
        tag = Tag[name.upper()]
        self.records[name] = tag, len(fields)
        for offset, field_name in enumerate(fields, 1):
            if field_name in self.fields:
                raise MicrocodeError(f"the field {field_name} is defined twice")
            self.fields[field_name] = f"memory[{{0}} - {tag - offset}]"

    def _table(self, name: str, words: list[int]) -> None:
        self.constants[self._new(name)] = len(self.rom)
        self.rom += [*words, NIL]

    def _block(self, tag: Tag, words: list[int]) -> int:
        pointer = tag + len(self.rom)
        self.rom += [ZERO + len(words), *words]
        return pointer

    def _string(self, text: str) -> int:
        if text not in self._strings:
            self._strings[text] = self._block(Tag.STRING, [Tag.CHAR + ord(char) for char in text])
        return self._strings[text]

    def _primitive(self, line: Line, name: str, arity: int) -> None:
        entry = self.label(self._new(name))
        is_leaf = TRUE if line.tokens[0] == "leaf" else FALSE
        fields = [self._string(name[2:-1]), arity, entry, is_leaf]
        self.constants[name] = self._block(Tag.PRIMITIVE, fields)
        self._primitives.append(self.constants[name])
        self._code.append(replace(line, tokens=[name, ":"]))
