"""Microcode to ticks: a Python function for each run of instructions between two labels.

A tick returns the number of the next one, complemented if the machine is to halt first. The
registers are the functions' shared closure cells.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import zip_longest

from falderal_langs.regscheme import operations, syntax
from falderal_langs.regscheme.declarations import Declarations
from falderal_langs.regscheme.program import Microcode
from falderal_langs.regscheme.syntax import Line, MicrocodeError, Tokens, split_commas, split_group
from falderal_langs.regscheme.values import NIL, ZERO, Tag

# The arguments of the macro that is being expanded, as Python text.
_Scope = Mapping[str, str]


def assemble(files: Iterable[tuple[str, str]]) -> Microcode:
    """Assemble (name, text) pairs as one program."""
    names = Declarations()
    code = names.read([line for name, text in files for line in syntax.lines(name, text)])
    source = _Translator(names).translate(code)
    module = compile(source, "<microcode>", "exec")
    # Every label must lie below the heap.
    padding = [NIL] * (len(names.labels) - len(names.rom))
    return Microcode((*names.rom, *padding), names.labels, source, module)


def _offset(address: str, words: int) -> str:
    return f"{address} + {words}" if words else address


@dataclass
class _Tick:
    number: int
    lines: list[str] = field(default_factory=list)
    allocates: int = 0

    @property
    def falls_through(self) -> bool:
        return not any(line.startswith("return") for line in self.lines)


class _Translator:
    def __init__(self, names: Declarations) -> None:
        self.names = names
        self.registers = {*names.roots, *names.counters}
        self.ticks: list[_Tick] = []
        self.depth = 0

    def translate(self, code: list[Line]) -> str:
        for line, following in zip_longest(code, code[1:]):
            with line.blamed():
                if line.depth:
                    self.depth = line.depth - 1
                    self._instruction(line.tokens, {})
                else:
                    self.depth = 0
                    self._begin(self.names.labels[line.tokens[0]])
                if (not following or following.file != line.file) and self.ticks[-1].falls_through:
                    raise MicrocodeError("a file must end with a jump")
        body = [
            f"{' = '.join(self.names.roots)} = {NIL}",
            f"{' = '.join(self.names.counters)} = 0",
            *(line for tick in self.ticks for line in self._function(tick)),
            f"ticks = [{', '.join(f'tick_{number}' for number in range(len(self.ticks)))}]",
            f"return ticks, lambda: ({', '.join(sorted(self.registers))})",
        ]
        return "\n    ".join(["def wire(memory, inboxes, ports):", *body])

    def _function(self, tick: _Tick) -> list[str]:
        lines = tick.lines
        if tick.allocates + len(self.names.roots) > operations.HEADROOM:
            raise MicrocodeError(f"tick {tick.number} allocates more than the headroom")
        if tick.allocates:
            trap = f"resume = {tick.number}; collecting = 1"
            lines = [f"if free > limit: {trap}; return {self.names.labels['collect']}", *lines]
        if used := self.registers.intersection(re.findall(r"\w+", " ".join(lines))):
            lines = [f"nonlocal {', '.join(sorted(used))}", *lines]
        return [f"def tick_{tick.number}():", *(f"    {line}" for line in lines)]

    def _emit(self, *lines: str) -> None:
        self.ticks[-1].lines += ["    " * self.depth + line for line in lines]

    def _begin(self, number: int) -> None:
        """Start a tick, into which the one before it falls."""
        if self.ticks and self.ticks[-1].falls_through:
            self._emit(f"return {number}")
        self.ticks.append(_Tick(number))

    def _next_label(self) -> int:
        """A label for the instruction after this one."""
        if self.depth:
            raise MicrocodeError("call, halt and await end a tick, so they cannot be conditional")
        return self.names.label(str(len(self.names.labels)))

    def _instruction(self, tokens: Tokens, scope: _Scope) -> None:
        match tokens:
            case ["if", *rest] if ":" in rest:
                colon = rest.index(":")
                self._emit(f"if {self._condition(rest[:colon], scope)}:")
                if action := rest[colon + 1 :]:
                    self.depth += 1
                    self._instruction(action, scope)
            case ["else", ":"]:
                self._emit("else:")
            case ["goto", label] if label in self.names.labels:
                self._emit(f"return {self.names.labels[label]}")
            case ["goto", *target]:
                self._emit(f"return {self._expression(target, scope)}")
            case ["call", label]:
                after = self._next_label()
                self._push([str(after)])
                self._instruction(["goto", label], scope)
                self._begin(after)
            case ["return"]:
                self._pop(["label"])
                self._emit("return label")
            case ["push", *items]:
                self._push(self._expressions(items, scope))
            case ["pop", *items]:
                self._pop(self._expressions(items, scope))
            case ["halt", status]:
                after = self._next_label()
                self._emit(f"status = {self.names.literal(status)}", f"return {~after}")
                self._begin(after)
            case ["await", status]:
                if self.ticks[-1].lines:
                    self._begin(self._next_label())
                reason = self._expression([status], scope)
                halt = f"status = {reason}; return {~self.ticks[-1].number}"
                self._emit(f"if not inboxes[channel]: {halt}")
            case ["save", "registers", "at", address]:
                self._emit(*(f"{word} = {root}" for root, word in self._root_words(address)))
            case ["load", "registers", "at", address]:
                self._emit(*(f"{root} = {word}" for root, word in self._root_words(address)))
            case [name, "(", *arguments, ")"] if name in operations.EFFECTS:
                values = self._expressions(arguments, scope)
                self._emit(*(line.format(*values) for line in operations.EFFECTS[name]))
            case _ if signs := {"=", "+=", "-="}.intersection(tokens):
                sign = tokens.index(signs.pop())
                target_text = self._expression(tokens[:sign], scope)
                value = self._expression(tokens[sign + 1 :], scope)
                self._emit(f"{target_text} {tokens[sign]} {value}")
            case [name, "(", *arguments, ")"] if name in self.names.macros:
                inner = self._bind(name, self._expressions(arguments, scope))
                depth = self.depth
                for line in self.names.macros[name].body:
                    self.depth = depth + line.depth - 1
                    self._instruction(line.tokens, inner)
            case _:
                raise MicrocodeError(f"{' '.join(tokens)} is not an instruction")

    def _root_words(self, address: str) -> list[tuple[str, str]]:
        return [(root, f"memory[{address} + {n}]") for n, root in enumerate(self.names.roots)]

    def _push(self, values: list[str]) -> None:
        # The stack is a list, so that a continuation is one pointer.
        words, below = [], "stack"
        for value in values:
            words += [value, below]
            below = _offset(self._next_address(), len(words) - 2)
        self._allocate(Tag.PAIR, words)
        self._emit(f"stack = {below}")

    def _pop(self, targets: list[str]) -> None:
        for target in targets:
            self._emit(f"{target} = memory[stack]", "stack = memory[stack + 1]")

    def _next_address(self) -> str:
        return f"new_{self.ticks[-1].allocates}"

    def _allocate(self, tag: Tag, words: list[str]) -> str:
        address = self._next_address()
        self.ticks[-1].allocates += len(words)
        self._emit(f"{address} = free")
        self._emit(*(f"memory[{_offset(address, n)}] = {word}" for n, word in enumerate(words)))
        self._emit(f"free = {address} + {len(words)}")
        return f"({address} + {tag.value})" if tag else address

    def _condition(self, tokens: Tokens, scope: _Scope) -> str:
        before = self.ticks[-1].allocates
        condition = self._expression(tokens, scope)
        if self.ticks[-1].allocates != before:
            raise MicrocodeError("a condition cannot allocate")
        return condition

    def _expressions(self, tokens: Tokens, scope: _Scope) -> list[str]:
        return [self._expression(part, scope) for part in split_commas(tokens)]

    def _expression(self, tokens: Tokens, scope: _Scope) -> str:
        parts: list[str] = []
        while tokens:
            token = tokens[0]
            if token in operations.OPERATORS or token.isdecimal():
                parts.append(token)
            elif token == "(":
                inside, tokens = split_group(tokens)
                parts.append(f"({', '.join(self._expressions(inside, scope))})")
                continue
            elif token[0] == "." and token[1:] in self.names.fields:
                parts[-1] = self.names.fields[token[1:]].format(parts[-1])
            elif len(tokens) > 1 and tokens[1] == "(":
                inside, tokens = split_group(tokens[1:])
                parts.append(self._operation(token, self._expressions(inside, scope)))
                continue
            elif token in scope or token in self.registers:
                parts.append(scope.get(token, token))
            else:
                parts.append(str(self.names.literal(token)))
            tokens = tokens[1:]
        return parts[0] if len(parts) == 1 else f"({' '.join(parts)})"

    def _operation(self, name: str, arguments: list[str]) -> str:
        if name in operations.EXPRESSIONS and len(arguments) == 1:
            return operations.EXPRESSIONS[name].format(*arguments)
        if name in self.names.macros:
            return self._expression(self.names.macros[name].expression, self._bind(name, arguments))
        if operations.PAIRS.get(name) == len(arguments):
            return self._allocate(Tag.PAIR, arguments)
        tag, size = self.names.records.get(name, (Tag.PAIR, -1))
        if size != len(arguments):
            raise MicrocodeError(f"no operation {name} takes {len(arguments)} operands")
        return self._allocate(tag, [str(ZERO + size), *arguments])

    def _bind(self, macro: str, arguments: list[str]) -> _Scope:
        parameters = self.names.macros[macro].parameters
        if len(parameters) != len(arguments):
            raise MicrocodeError(f"{macro} takes {len(parameters)} operands")
        return dict(zip(parameters, arguments, strict=True))
