"""`typing.NamedTuple`, but quicker to define.

Before Python 3.14, typing compiles the annotation of every field, which took a sixth of a cold
start. Type checkers still see the real one.
"""

import sys
from collections import namedtuple
from typing import TYPE_CHECKING

if TYPE_CHECKING or sys.version_info >= (3, 14):
    from typing import NamedTuple
else:

    class _Builder(type):
        def __new__(cls, name, bases, body):
            if not bases:
                return super().__new__(cls, name, bases, body)
            fields = list(body.get("__annotations__", ()))
            defaults = [body.pop(field) for field in fields if field in body]
            made = namedtuple(name, fields, defaults=defaults, module=body["__module__"])
            for key, value in body.items():
                setattr(made, key, value)
            return made

    class NamedTuple(metaclass=_Builder):
        pass


__all__ = ["NamedTuple"]
