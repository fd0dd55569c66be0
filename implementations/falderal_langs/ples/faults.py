"""What ends a process early, worded once so that both implementations say the same."""

from falderal_langs.errors import Position
from falderal_langs.ples.notation import brief
from falderal_langs.ples.values import Text, Value, make_list


class Fault(Exception):
    """A run-time error. The implementation fills in the position as the fault passes through."""

    def __init__(self, message: str) -> None:
        super().__init__(message)
        self.message = message
        self.reason: Value = make_list(["error", Text(message)])
        self.position: Position | None = None


class Exit(Fault):
    """An end for a reason that the program chose."""

    def __init__(self, reason: Value) -> None:
        super().__init__(f"exit with reason {brief(reason)}")
        self.reason = reason


def unbound(name: str) -> Fault:
    return Fault(f"unbound name {name}")


def mismatch(keys: Value, value: Value) -> Fault:
    return Fault(f"{brief(value)} does not match the parameter tree {brief(keys)}")


def not_a_boolean(value: Value) -> Fault:
    return Fault(f"the test of $if must be a boolean, not {brief(value)}")


def not_a_closure(value: Value) -> Fault:
    return Fault(f"apply needs a closure, not {brief(value)}")
