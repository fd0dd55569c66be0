"""End a fork without taking Python apart, which would be half the time of a short case.

That is done only where its status is known and nothing could tell. Else it ends as usual.

This runs in the command's own Python, 3.8 or later.
"""

# ruff: noqa: UP037
import atexit
import gc
import os
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from types import FrameType
    from typing import Any

# The instructions that end a module and a function. Their numbers change with Python's version.
_RETURNS = [compile("x", "", mode).co_code[-2] for mode in ("exec", "eval")]


class Ending:
    """Make it before the script starts, and call `prepare` before the first fork."""

    def __init__(self, is_standard: "Callable[[str], bool]") -> None:
        self._is_standard = is_standard
        self._is_last = not atexit._ncallbacks()
        self._main: "FrameType | None" = None
        self._loaded: "set[str]" = set()
        self._status: "int | None" = None
        gc.freeze()
        atexit.register(self._at_exit)  # The first to be registered runs last.

    def prepare(self) -> None:
        """Freezing spares each fork the collection of all that is loaded."""
        if _has_finalisers():
            gc.unfreeze()
            return
        frame = sys._getframe()
        while frame.f_back:
            frame = frame.f_back
        if self._is_last and frame.f_code.co_name in ("<module>", "_run_module_as_main"):
            self._main, self._loaded = frame, set(sys.modules)
            self._watch_exit()
        gc.freeze()

    def _watch_exit(self) -> None:
        """Python tells no exit handler the status, but reads it from the exception beforehand."""

        def look_up(error: SystemExit, name: str) -> object:
            value = SystemExit.__getattribute__(error, name)
            if name == "code" and not sys._getframe().f_back:
                self._status = {type(None): 0, str: 1, int: value}.get(type(value))
            return value

        members = {"__getattribute__": look_up, "__module__": "builtins"}
        self._error = type("SystemExit", (SystemExit,), members)
        # Before 3.11, a function cannot keep itself out of a traceback.
        if type(sys.exit) is type(len) and sys.hexversion >= 0x030B0000:
            self._real_exit, sys.exit = sys.exit, self.exit  # type: ignore[assignment]

    def exit(self, *code: "Any") -> None:
        try:
            if [*map(type, code)] in ([], [int], [str]):
                raise self._error(*code)
            self._real_exit(*code)
        except BaseException as error:  # Keep this frame out of the script's traceback.
            error.__traceback__ = None
            raise

    def _at_exit(self) -> None:
        main, self._main = self._main, None
        if _has_finalisers():  # Frozen modules would keep an unclosed file from being flushed.
            gc.unfreeze()
        elif main and (status := self._status_of(main)) is not None and self._is_plain():
            try:
                sys.stdout.flush()
                sys.stderr.flush()
                os._exit(status)
            except (OSError, ValueError, OverflowError):  # Python has its own way with these.
                return

    def _status_of(self, main: "FrameType") -> "int | None":
        if main.f_code.co_code[main.f_lasti] in _RETURNS:
            return 0
        uncaught = getattr(getattr(sys, "last_traceback", None), "tb_frame", None) is main
        if uncaught and sys.excepthook is sys.__excepthook__:
            return 1 if isinstance(sys.last_value, Exception) else None
        return self._status

    def _is_plain(self) -> bool:
        """Whether all that it has yet to write is in Python's own two streams."""
        if sys.stdout is not sys.__stdout__ or sys.stderr is not sys.__stderr__:
            return False
        new = (sys.modules[name] for name in sys.modules.keys() - self._loaded)
        files = [vars(each).get("__file__") or "" for each in new if type(each) is type(sys)]
        is_native = any(file.endswith(".so") and not self._is_standard(file) for file in files)
        return not is_native and "_ctypes" not in sys.modules


def _has_finalisers() -> bool:
    """Among the objects that are not frozen."""
    objects = gc.get_objects()
    kinds = {kind for kind in set(map(type, objects)) if hasattr(kind, "__del__")}
    return any(type(each) in kinds and not _is_closed_file(each) for each in objects)


def _is_closed_file(value: object) -> bool:
    try:
        return type(value).__module__ == "_io" and value.closed  # type: ignore[attr-defined]
    except ValueError:  # It has been detached from its file.
        return True
