"""Runs a program, by one rule for each kind of code: the grid, qualification and quotation."""

from __future__ import annotations

import math
from dataclasses import dataclass

from falderal_langs.errors import LanguageError
from falderal_langs.pico import reflection
from falderal_langs.pico.checks import DICTIONARY, NUMBER, TABLE, noun, offset, tag
from falderal_langs.pico.machine import (
    RULES,
    Ending,
    Halt,
    application,
    apply_to_arguments,
    at_once,
    closure,
    deliver,
    evaluate,
    gather,
    lookup,
    wait,
)
from falderal_langs.pico.printer import displayed
from falderal_langs.pico.values import (
    END,
    MANY,
    VOID,
    Application,
    Assignment,
    Binding,
    Code,
    Declaration,
    Definition,
    Fault,
    Frame,
    Invocation,
    Node,
    Qualification,
    Quotation,
    Reference,
    Resume,
    State,
    Store,
    Table,
    Tabulation,
    Value,
    named_by,
)


def execute(program: Value, env: Binding) -> Ending:
    step, subject, env, thread = wait(program, program, _finish, program, env, END)
    try:
        while True:
            step, subject, env, thread = step(subject, env, thread)
    except Halt as halt:
        return halt.ending


def _finish(value: Value, program: Value, env: Binding, thread: Frame) -> State:
    raise Halt(Ending(value, env, program))


def _name(invocation: Invocation, site: Code) -> Reference:
    """The reader and `make` check this too, but `set` can spoil an invocation afterwards."""
    reference = named_by(invocation)
    if reference is None:
        raise LanguageError(f"{noun(invocation)} needs a name here", site.position)
    return reference


def _reference(site: Reference, env: Binding, thread: Frame) -> State:
    """x"""
    return deliver, lookup(site, env).value, env, thread


def _tabulation(site: Tabulation, env: Binding, thread: Frame) -> State:
    """t[i, j]"""
    return _after(site.head, site, _tabulate, site, env, thread)


def _after(
    expression: Value, site: Code, then: Resume, saved: object, env: Binding, thread: Frame
) -> State:
    """Like `wait`, but with no frame where none is needed."""
    value = at_once(expression, env)
    if value is None:
        return wait(expression, site, then, saved, env, thread)
    return then(value, saved, env, thread)


def _tabulate(table: Value, site: Tabulation, env: Binding, thread: Frame) -> State:
    return gather((site, site.indices.items, None, _index, table), [], env, thread)


def _index(indices: list[Value], table: Value, site: Code, env: Binding, thread: Frame) -> State:
    items, index = _locate(table, indices, site)
    return deliver, items[index], env, thread


def _locate(table: Value, indices: list[Value], site: Code) -> tuple[list[Value], int]:
    """The slot that a table and one or more indices lead to."""
    try:
        for index in indices:
            if type(table) is not Table:
                raise TABLE.refusal("indexing", table)
            items, place = table.items, offset(table, index)
            table = items[place]
    except Fault as fault:
        raise fault.at(site) from None
    return items, place


def _definition(site: Store, env: Binding, thread: Frame) -> State:
    """x: e, t[n]: e or f(x): e, and the same with ::"""
    invocation = site.invocation
    name = _name(invocation, site).name
    if isinstance(invocation, Reference):
        return wait(site.expression, site, _define, (name, site), env, thread)
    if isinstance(invocation, Tabulation):
        return gather((site, invocation.indices.items, None, _fill, name), [], env, thread)
    env = Binding(name, VOID, env, type(site) is Declaration)
    env.value = closure(invocation, site.expression, env, site)
    return deliver, env.value, env, thread


def _define(value: Value, saved: tuple[str, Store], env: Binding, thread: Frame) -> State:
    name, site = saved
    return deliver, value, Binding(name, value, env, type(site) is Declaration), thread


def _fill(values: list[Value], name: str, site: Store, env: Binding, thread: Frame) -> State:
    sizes = []
    for place, size in enumerate(values, 1):
        if not isinstance(size, int):
            raise NUMBER.refusal("a dimension", size).at(site)
        if size < (least := 0 if place == len(values) else 1):
            cause = f"dimension {place} must be at least {least}, not {displayed(size)}"
            raise LanguageError(cause, site.position)
        sizes.append(size)
    if math.prod(filter(None, sizes)) > MANY:
        raise MemoryError("the table is too large")
    initialisers = [site.expression] * math.prod(sizes)
    return gather((site, initialisers, None, _shape, (name, sizes)), [], env, thread)


def _shape(
    cells: list[Value], saved: tuple[str, list[int]], site: Store, env: Binding, thread: Frame
) -> State:
    """Cut the slots' values into rows, the rows into planes, and so on."""
    name, sizes = saved
    counts = [1]
    for size in sizes[:-1]:
        counts.append(counts[-1] * size)
    for size, count in zip(reversed(sizes), reversed(counts), strict=True):
        cells = [Table(cells[row * size : (row + 1) * size]) for row in range(count)]
    return _define(cells[0], (name, site), env, thread)


def _assignment(site: Assignment, env: Binding, thread: Frame) -> State:
    """x:= e, t[i]:= e or f(x):= e"""
    invocation = site.invocation
    if isinstance(invocation, Tabulation):
        return _after(invocation.head, site, _find_slot, (site, invocation), env, thread)
    reference = _name(invocation, site)
    if isinstance(invocation, Reference):
        return wait(site.expression, site, _assign, reference, env, thread)
    return _assign(closure(invocation, site.expression, env, site), reference, env, thread)


def _assign(value: Value, reference: Reference, env: Binding, thread: Frame) -> State:
    binding = lookup(reference, env)
    if binding.constant:
        raise LanguageError(f"cannot assign to the constant {binding.name}", reference.position)
    binding.value = value
    return deliver, value, env, thread


def _find_slot(table: Value, saved: tuple[Store, Tabulation], env: Binding, thread: Frame) -> State:
    site, invocation = saved
    return gather((site, invocation.indices.items, None, _new_item, table), [], env, thread)


def _new_item(
    indices: list[Value], table: Value, site: Store, env: Binding, thread: Frame
) -> State:
    return _after(site.expression, site, _assign_slot, (table, indices, site), env, thread)


def _assign_slot(
    value: Value, slot: tuple[Value, list[Value], Code], env: Binding, thread: Frame
) -> State:
    items, index = _locate(*slot)
    items[index] = value
    return deliver, value, env, thread


def _qualification(site: Qualification, env: Binding, thread: Frame) -> State:
    """d.x, d.t[i] or d.f(x)"""
    return wait(site.head, site, _qualify, site, env, thread)


def _qualify(dictionary: Value, site: Qualification, env: Binding, thread: Frame) -> State:
    if not isinstance(dictionary, Binding):
        raise DICTIONARY.refusal("a qualification", dictionary).at(site)
    invocation = site.invocation
    binding = lookup(_name(invocation, site), dictionary)
    if not binding.constant:
        cause = f"{binding.name} is a variable, and only constants are visible"
        raise LanguageError(cause, site.position)
    if isinstance(invocation, Reference):
        return deliver, binding.value, env, thread
    if isinstance(invocation, Application):
        return apply_to_arguments(binding.value, invocation, env, thread)
    return _tabulate(binding.value, invocation, env, thread)


@dataclass(slots=True, eq=False, repr=False)
class _Template(Node):
    """A slot in a quotation, which evaluates to a copy of its content. Programs never see one."""

    node: Value
    slot: int


def _quotation(site: Quotation, env: Binding, thread: Frame) -> State:
    """'e"""
    return _copy(_Template(site, 1), env, thread)


def _copy(template: _Template, env: Binding, thread: Frame) -> State:
    part = reflection.get(template.node, template.slot)
    if isinstance(part, Quotation):
        return evaluate(part.expression, env, thread)
    if not isinstance(part, Code | Table):
        return deliver, part, env, thread
    slots = range(1, reflection.rank(part) + 1)
    templates: list[Value] = [_Template(part, slot) for slot in slots]
    return gather((part, templates, None, _rebuild, None), [], env, thread)


def _rebuild(slots: list[Value], _: None, part: Code | Table, env: Binding, thread: Frame) -> State:
    if isinstance(part, Table):
        return deliver, Table(slots[:]), env, thread
    try:
        return deliver, reflection.make((), part.position, tag(part), *slots), env, thread
    except Fault as fault:
        raise fault.at(part) from None


RULES.update(
    {
        Reference: _reference,
        Tabulation: _tabulation,
        Application: application,
        Definition: _definition,
        Declaration: _definition,
        Assignment: _assignment,
        Qualification: _qualification,
        Quotation: _quotation,
        _Template: _copy,
    }
)
