"""PLES to ALES, after section III.2 of the description: back to front, and with no optimiser."""

from __future__ import annotations

from falderal_langs.ples import instructions as op
from falderal_langs.ples import syntax
from falderal_langs.ples.instructions import Code
from falderal_langs.ples.recursion import Recursive, complete
from falderal_langs.ples.values import INERT

_JOIN = Code(op.STACK_CONS, Code(op.JUMP))
"""Continues at the address on top of the stack, and keeps the accumulator."""

_RETURN = Code(op.FRAME_EXIT, _JOIN)
"""A form is in a tail position when this is what comes after it."""


def compile_program(program: syntax.Form) -> Code:
    return complete(_compile(program, _RETURN))


def _compile(form: syntax.Form, after: Code) -> Recursive[Code]:
    """Code that leaves the form's value in the accumulator and goes on to `after`."""
    match form:
        case syntax.Quote(_, value):
            return Code(op.CONSTANT, after, value)
        case syntax.Lookup(position, name):
            return Code(op.ENV_LOOKUP, after, name, position)
        case syntax.Cons(_, head, tail):
            code = yield _compile(tail, Code(op.STACK_CONS, after))
            return (yield _compile(head, Code(op.STACK_PUSH, code)))
        case syntax.Invoke(position, operation, arguments):
            return (yield _compile(arguments, Code(op.INVOKE, after, operation, position)))
        case syntax.Sequence(_, first, rest):
            return (yield _compile(first, (yield _compile(rest, after))))
        case syntax.Define(position, keys, values):
            # env-assign leaves the old environment in the accumulator; no program may see it.
            code = Code(op.CONSTANT, after, INERT)
            return (yield _compile(values, Code(op.ENV_ASSIGN, code, keys, position)))
        case syntax.Scope(_, body):
            code = yield _restoring(body, after)
            return code if after is _RETURN else Code(op.ENV_COPY, code)
        case syntax.Let(position, keys, values, body):
            code = yield _restoring(body, after)
            return (yield _compile(values, Code(op.ENV_ASSIGN, code, keys, position)))
        case syntax.If(position, test, then, otherwise):
            end = _RETURN if after is _RETURN else _JOIN
            branches = (yield _compile(then, end)), (yield _compile(otherwise, end))
            code = yield _compile(test, Code(op.BRANCH, None, branches, position))
            return _coming_back(op.STACK_PUSH, code, after)
        case syntax.MakeClosure(position, parameters, body):
            code = Code(op.ENV_ASSIGN, (yield _compile(body, _RETURN)), parameters, position)
            return Code(op.CONSTANT, Code(op.FRAME_CLOSURE, after), Code(op.STACK_CONS, code))
        case syntax.LetCC(_, name, body):
            code = Code(op.ENV_ASSIGN, (yield _compile(body, _RETURN)), name)
            return _coming_back(op.FRAME_ENTER, Code(op.FRAME_CONTINUATION, code), after)
        case syntax.Apply(position, operator, arguments):
            # The callee's frame is selected first; the arguments then "return" into it.
            code = yield _compile(arguments, _RETURN)
            code = yield _compile(operator, Code(op.FRAME_SELECT, code, None, position))
            return _coming_back(op.FRAME_ENTER, code, after)
    raise AssertionError(form)


def _restoring(body: syntax.Form, after: Code) -> Recursive[Code]:
    """The body, then a return to the environment that was in the accumulator before it."""
    if after is _RETURN:
        return (yield _compile(body, after))
    restore = Code(op.STACK_SWAP, Code(op.ENV_SWAP, Code(op.STACK_POP, after)))
    return Code(op.STACK_PUSH, (yield _compile(body, restore)))


def _coming_back(save: str, code: Code, after: Code) -> Code:
    """Outside a tail position, `save` first puts the address of `after` where `code` will look."""
    return code if after is _RETURN else Code(op.CONSTANT, Code(save, code), after)
