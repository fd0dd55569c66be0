"""The one abstract grammar: Pico's expressions, values, environments and frames.

Texts, numbers and fractions are Python's `str`, `int` and `float`. Every other node compares by
identity, and has no `repr`, since it may be deep or cyclic.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from falderal_langs.errors import LanguageError, Position

MANY = sys.maxsize


class Fault(Exception):
    """The cause of an error, raised by code that does not know its place in the program."""

    def at(self, site: Code) -> LanguageError:
        return LanguageError(str(self), site.position)


class Node:
    __slots__ = ()


Value: TypeAlias = Node | str | int | float

VOID = Node()


@dataclass(slots=True, eq=False, repr=False)
class Table(Node):
    items: list[Value]


@dataclass(slots=True, eq=False, repr=False)
class Code(Node):
    """A node that evaluates to something other than itself."""

    position: Position


@dataclass(slots=True, eq=False, repr=False)
class Reference(Code):
    name: str


@dataclass(slots=True, eq=False, repr=False)
class Application(Code):
    head: Value
    arguments: Value  # A table, or the expression after `@`.


@dataclass(slots=True, eq=False, repr=False)
class Tabulation(Code):
    head: Value
    indices: Table


Invocation: TypeAlias = Reference | Application | Tabulation


@dataclass(slots=True, eq=False, repr=False)
class Qualification(Code):
    head: Value
    invocation: Invocation


@dataclass(slots=True, eq=False, repr=False)
class Store(Code):
    """An invocation and an expression, joined by `::`, `:` or `:=`."""

    invocation: Invocation
    expression: Value


class Declaration(Store):
    __slots__ = ()


class Definition(Store):
    __slots__ = ()


class Assignment(Store):
    __slots__ = ()


@dataclass(slots=True, eq=False, repr=False)
class Quotation(Code):
    expression: Value


def named_by(invocation: Value) -> Reference | None:
    """The `f` of `f`, `f(x)`, `f@x` or `f[x]`."""
    if isinstance(invocation, Application | Tabulation):
        invocation = invocation.head
    return invocation if isinstance(invocation, Reference) else None


class Shortcuts:
    """The natives' bindings that an environment does not hide, to find them without a search.

    A binding shares these with the rest of its environment, unless it hides a native itself.
    """

    __slots__ = ("_family", "_narrower", "bindings")

    def __init__(self, bindings: dict[str, Binding], family: list[Shortcuts]) -> None:
        self.bindings = bindings
        self._narrower: dict[str, Shortcuts] = {}
        self._family = family
        family.append(self)

    def without(self, name: str) -> Shortcuts:
        if name not in self._narrower:
            visible = {key: binding for key, binding in self.bindings.items() if key != name}
            self._narrower[name] = Shortcuts(visible, self._family)
        return self._narrower[name]

    def forget(self) -> None:
        """Go back to searching: a program has renamed or relinked a binding."""
        for member in self._family:
            member.bindings.clear()


class Binding(Node):
    """A constant or a variable, and through `rest` the whole environment that it heads."""

    __slots__ = ("constant", "name", "rest", "shortcuts", "value")
    shortcuts: Shortcuts

    def __init__(self, name: str, value: Value, rest: Binding, constant: bool = False) -> None:
        self.name = name
        self.value = value
        self.rest = rest
        self.constant = constant
        shortcuts = rest.shortcuts
        self.shortcuts = shortcuts.without(name) if name in shortcuts.bindings else shortcuts

    def chain(self) -> Iterator[Binding]:
        """The bindings of this environment, newest first."""
        while self is not NOWHERE:
            yield self
            self = self.rest


# The empty environment, which programs see as void.
NOWHERE = Binding.__new__(Binding)
NOWHERE.shortcuts = Shortcuts({}, [])


@dataclass(slots=True, eq=False, repr=False)
class Function(Node):
    name: str
    parameters: Value  # A table, or the one parameter after `@`.
    body: Value
    environment: Binding


# What the machine does next: a function, and the subject, environment and thread to give it.
State: TypeAlias = "tuple[Callable[[Any, Binding, Frame], State], Any, Binding, Frame]"
# What a frame does with the value that it waited for, given what the frame saved.
Resume: TypeAlias = "Callable[[Value, Any, Binding, Frame], State]"


@dataclass(slots=True, eq=False, repr=False)
class Frame(Node):
    """An expression that waits for a value, and through `rest` the whole thread that it heads.

    Evaluation never changes a frame, so a continuation can be resumed any number of times.
    """

    site: Value
    resume: Resume
    saved: Any
    rest: Frame

    @property
    def step(self) -> Step:
        return Step(self.resume, self.saved)

    @step.setter
    def step(self, step: Step) -> None:
        self.resume, self.saved = step.resume, step.saved


# The empty thread, which programs see as void.
END = Frame.__new__(Frame)


@dataclass(slots=True, eq=False, repr=False)
class Continuation(Node):
    environment: Binding
    thread: Frame


@dataclass(slots=True, eq=False, repr=False)
class Native(Node):
    """A function of the implementation, which takes from `least` to `most` arguments."""

    name: str
    least: int
    most: int
    number: int = field(default=0, kw_only=True)  # 0 for one that is not predefined.

    @property
    def is_binary(self) -> bool:
        return self.least == self.most == 2


@dataclass(slots=True, eq=False, repr=False)
class Primitive(Native):
    """A native from values to a value."""

    function: Callable[..., Value]
    located: bool = False  # Whether `function` is first given the place of the call.
    on_numbers: Callable[[int, int], Value] | None = None  # A quicker way, which cannot fail.


@dataclass(slots=True, eq=False, repr=False)
class Control(Native):
    """A native that is given its arguments unevaluated, with the environment and the thread."""

    rule: Callable[[list[Value], Application, Binding, Frame], State]


class Step(Primitive):
    """The work that a frame has left to do, as programs see it: a native that cannot be called."""

    __slots__ = ("resume", "saved")

    def __init__(self, resume: Resume, saved: object) -> None:
        super().__init__("step", 0, MANY, self._refuse)
        self.resume = resume
        self.saved = saved

    @staticmethod
    def _refuse(*values: Value) -> Value:
        raise Fault("the step of a frame cannot be called")


@dataclass(slots=True, eq=False, repr=False)
class Boolean(Native):
    """A native that evaluates one of its two arguments."""

    choice: int


TRUE = Boolean("true", 2, 2, choice=0)
FALSE = Boolean("false", 2, 2, choice=1)


def identical(left: Value, right: Value) -> bool:
    """Pico's `~`."""
    if isinstance(left, Step) and isinstance(right, Step):
        return left.resume is right.resume and left.saved is right.saved
    return type(left) is type(right) and left == right
