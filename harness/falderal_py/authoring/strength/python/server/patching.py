"""Give live functions the code of a mutant, so that nothing need be imported again."""

from __future__ import annotations
import __future__

import gc
from collections import defaultdict
from collections.abc import Iterator, Mapping
from types import CodeType, FunctionType, GeneratorType
from typing import NamedTuple


class Patch(NamedTuple):
    """One statement of a module or of a class, which holds the changed function."""

    path: str
    first_line: int
    last_line: int
    # The statement with the fault in it, at its own line, and under the header of its class.
    text: str
    class_name: str = ""


class CannotPatch(Exception):
    """The mutant must be imported afresh."""


class Patcher:
    """`modules` has the code of each module that is loaded, by its path."""

    def __init__(self, modules: Mapping[str, CodeType]) -> None:
        self._modules = modules
        self._users: defaultdict[int, list[object]] = defaultdict(list)
        for each in gc.get_objects():
            if type(each) is FunctionType:
                self._users[id(each.__code__)].append(each)
            elif type(each) is GeneratorType:
                self._users[id(each.gi_code)].append(each)

    def apply(self, patch: Patch) -> None:
        module = self._modules.get(patch.path)
        if not module:
            raise CannotPatch
        flags = module.co_flags & __future__.annotations.compiler_flag
        try:
            changed = compile(patch.text, patch.path, "exec", flags, dont_inherit=True)
        except SyntaxError:  # The statement shares a line with another.
            raise CannotPatch from None
        lines = range(patch.first_line, patch.last_line + 1)
        old = [code for code in _members(module, patch) if code.co_firstlineno in lines]
        if not old:
            raise CannotPatch
        self._replace_all(old, _members(changed, patch))

    def _replace_all(self, old: list[CodeType], new: list[CodeType]) -> None:
        if [code.co_name for code in old] != [code.co_name for code in new]:
            if any(id(each) in self._users for code in old for each in _with_nested(code)):
                raise CannotPatch
            return
        for before, after in zip(old, new, strict=True):
            for user in self._users.get(id(before), ()):
                _replace(user, after)
            self._replace_all(_nested(before), _nested(after))


def _replace(user: object, code: CodeType) -> None:
    if not isinstance(user, FunctionType) or user.__code__.co_freevars != code.co_freevars:
        raise CannotPatch
    user.__code__ = code


def _members(module: CodeType, patch: Patch) -> list[CodeType]:
    if not patch.class_name:
        return _nested(module)
    classes = [code for code in _nested(module) if code.co_name == patch.class_name]
    return [member for code in classes for member in _nested(code)]


def _nested(code: CodeType) -> list[CodeType]:
    return [each for each in code.co_consts if isinstance(each, CodeType)]


def _with_nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for each in _nested(code):
        yield from _with_nested(each)
