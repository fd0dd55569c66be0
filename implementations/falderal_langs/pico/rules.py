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
    return gather((site, [site.head, *site.indices.items], None, _index, None), [], env, thread)


def _index(path: list[Value], _: None, site: Code, env: Binding, thread: Frame) -> State:
    items, index = _locate(path, site)
    return deliver, items[index], env, thread


def _locate(path: list[Value], site: Code) -> tuple[list[Value], int]:
    """The slot that a table and one or more indices lead to."""
    table = path[0]
    try:
        for index in path[1:]:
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
        parts = [invocation.head, *invocation.indices.items, site.expression]
        return gather((site, parts, None, _assign_slot, None), [], env, thread)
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


def _assign_slot(parts: list[Value], _: None, site: Code, env: Binding, thread: Frame) -> State:
    items, index = _locate(parts[:-1], site)
    items[index] = parts[-1]
    return deliver, parts[-1], env, thread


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
    path = [VOID, *invocation.indices.items]
    return gather((invocation, path, None, _index, None), [binding.value], env, thread)


@dataclass(slots=True, eq=False, repr=False)
class _Template(Node):
    """A part of a quotation, which evaluates to its copy. Programs never see one."""

    part: Value


def _quotation(site: Quotation, env: Binding, thread: Frame) -> State:
    """'e"""
    return _copy(_Template(site.expression), env, thread)


def _copy(template: _Template, env: Binding, thread: Frame) -> State:
    part = template.part
    if isinstance(part, Quotation):
        return evaluate(part.expression, env, thread)
    if not isinstance(part, Code | Table):
        return deliver, part, env, thread
    slots = range(1, reflection.rank(part) + 1)
    templates: list[Value] = [_Template(reflection.get(part, slot)) for slot in slots]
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
