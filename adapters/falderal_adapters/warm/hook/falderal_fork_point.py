"""Find the first moment at which a running script could tell one case from another.

That is its first use of its arguments or of standard input, or its first call of a built-in
function that is not known to be pure: files, output, clocks, random numbers, threads and so on.
Until then all cases would do just the same, so a fork made there behaves like a cold start.

This runs in the command's own Python, 3.8 or later, and must import nothing that is not loaded.
"""

# ruff: noqa: UP037, B905
import os
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from types import FrameType
    from typing import Any

_PURE_MODULES = frozenset(
    """
    _abc _ast _bisect _codecs _collections _contextvars _functools _heapq _json _operator _sre
    _stat _string _struct _typing _weakref binascii builtins cmath collections decimal functools
    itertools math re types typing unicodedata zlib
    """.split()  # noqa: SIM905
)
_IMPURE_BUILTINS = ("print", "input", "breakpoint")
# The environment, the working directory and the lack of a terminal are the same for every case.
_PURE_FUNCTIONS = {
    "_imp": "acquire_lock release_lock is_builtin is_frozen",
    "_io": "fileno",
    "_thread": "allocate_lock get_ident acquire release __enter__ __exit__",
    "atexit": "register",
    "posix": "fspath get_terminal_size getcwd putenv unsetenv _path_normpath _path_splitroot_ex",
    "sys": """_getframe _getframemodulename audit exc_info getdefaultencoding getfilesystemencoding
        getrecursionlimit intern set_int_max_str_digits setrecursionlimit""",
}
# Scripts call these to find their own folder, and argparse the last to find its translations.
_PATH_RESOLVERS = ("realpath", "_joinrealpath", "resolve", "find")
_LIST_METHODS = """
    __add__ __contains__ __delitem__ __eq__ __ge__ __getitem__ __gt__ __iadd__ __imul__ __iter__
    __le__ __len__ __lt__ __mul__ __ne__ __radd__ __repr__ __reversed__ __rmul__ __setitem__
    append clear copy count extend index insert pop remove reverse sort
    """.split()  # noqa: SIM905
_purity: "dict[object, bool]" = {}
_STANDARD_LIBRARY = os.path.dirname(os.__file__) + os.sep


class Watch:
    """Calls `fork` at that moment, or else at the script's step number `latest`.

    A step is a call from or to the script's own code. `fork` takes what the script is about to
    use, its last step, and whether a stream is locked. It returns in each child, with the case's
    arguments.
    """

    def __init__(self, fork: "Callable[[str, int, bool], list[str]]", latest: int) -> None:
        self._fork, self._latest = fork, latest
        self._watching = True
        self._steps = 0
        self._script_has_begun = False
        names = [name for name in ("argv", "orig_argv") if hasattr(sys, name)]
        self._lists = [self._watched_list(name) for name in names]
        vars(sys).update(zip(names, self._lists))
        # Native code can read it with no call that a profiler sees, as in `for line in sys.stdin`.
        stream: "Any" = sys.stdin.buffer
        self._stdin = vars(stream.raw)
        self._stdin.update(readinto=self._on_read, readall=self._on_read)
        sys.setprofile(self._on_event)

    def _reached(self, what: str) -> None:
        if not self._watching:
            return
        if sys.getprofile() is None:  # Python drops a profiler that hits the recursion limit.
            os._exit(1)
        self._stop()
        arguments = self._fork(what, self._steps, False)
        for each in self._lists:
            each.extend(arguments)

    def _stop(self) -> None:
        self._watching = False
        sys.setprofile(None)
        del self._stdin["readinto"], self._stdin["readall"]
        for each in self._lists:
            for name in _LIST_METHODS:
                delattr(type(each), name)

    def _on_read(self, *_: object) -> None:
        self._stop()
        self._fork("sys.stdin", self._steps, True)

    def _on_event(self, frame: "FrameType", event: str, function: "Any") -> None:
        if event == "c_call":
            if not _is_pure(function):
                self._on_impure_call(frame, function.__name__)
        elif event == "call":
            self._on_call(frame)

    def _on_impure_call(self, frame: "FrameType", name: str) -> None:
        if name == "create_dynamic":  # What native code from elsewhere does cannot be seen.
            is_harmless = is_standard(frame.f_locals["args"][0].origin)
        else:
            is_harmless = _is_resolving_path(frame, name) or self._is_loading(frame)
        if not is_harmless and frame.f_globals is not globals():
            self._reached(f"{name}()")

    def _on_call(self, frame: "FrameType") -> None:
        if frame.f_globals is globals():
            return
        if frame.f_globals.get("__name__") == "__main__":
            self._script_has_begun = True
        if self._script_has_begun and (_is_own(frame) or _is_own(frame.f_back)):
            self._steps += 1
            if self._steps == self._latest:
                self._reached(f"{frame.f_code.co_name}()")
        if _makes_thread(frame) and not self._is_loading(frame):
            self._reached("threading")  # A fork spoils even a thread that has yet to start.

    def _is_loading(self, frame: "FrameType") -> bool:
        """Whether the frame serves only to find a module, or to load a standard one."""
        caller: "FrameType | None" = frame
        while caller:
            code = caller.f_code
            if code.co_name == "_find_and_load":
                return True
            if code.co_name == "<module>" and code.co_filename != "<string>":
                return is_standard(code.co_filename) and caller.f_globals["__name__"] != "__main__"
            caller = caller.f_back
        return not self._script_has_begun

    def _watched_list(self, attribute: str) -> "list[str]":
        """A copy of a list in `sys` that tells of every use but that of its first item."""

        def watched(name: str) -> "Callable[..., object]":
            def method(argv: "list[str]", *arguments: object, **keywords: object) -> object:
                if not (name in ("__getitem__", "__setitem__") and arguments[0] == 0):
                    self._reached(f"sys.{attribute}")
                if not hasattr(list, name):
                    return NotImplemented
                try:
                    return getattr(list, name)(argv, *arguments, **keywords)
                except BaseException as error:  # Keep this frame out of the script's traceback.
                    error.__traceback__ = error.__traceback__ and error.__traceback__.tb_next
                    raise

            return method

        members: "dict[str, object]" = {name: watched(name) for name in _LIST_METHODS}
        members.update(__module__="builtins", __reduce_ex__=lambda argv, _: (list, (argv[:],)))
        watched_list: "list[str]" = type("list", (list,), members)(getattr(sys, attribute))
        return watched_list


def is_standard(path: str) -> bool:
    installed = "-packages" + os.sep in path
    return path.startswith(("<frozen ", _STANDARD_LIBRARY)) and not installed


def _is_own(frame: "FrameType | None") -> bool:
    return frame is not None and not is_standard(frame.f_code.co_filename)


def _is_pure(function: "Any") -> bool:
    """There are many thousand calls in a start, and few different functions."""
    owner = function.__self__
    key = function.__qualname__, function.__module__, type(owner).__module__
    if key not in _purity:
        _purity[key] = _is_known_pure(function.__name__, owner)
    return _purity[key]


def _is_known_pure(name: str, owner: "Any") -> bool:
    if owner is None:
        return name == "maketrans"
    if type(owner) is type(sys):
        return _is_listed(owner.__name__, name)
    classes = type(owner).__mro__ + (owner.__mro__ if isinstance(owner, type) else ())
    return any(name in vars(each) and _is_listed(each.__module__, name) for each in classes)


def _is_listed(module: str, name: str) -> bool:
    if module in _PURE_MODULES:
        return name not in _IMPURE_BUILTINS
    return name in _PURE_FUNCTIONS.get(module, "").split()


def _makes_thread(frame: "FrameType") -> bool:
    is_threading = frame.f_globals.get("__name__") == "threading"
    return is_threading and frame.f_code.co_name == "__init__" and "daemon" in frame.f_locals


def _is_resolving_path(frame: "FrameType", name: str) -> bool:
    if name not in ("stat", "lstat", "readlink"):
        return False
    codes = [each.f_code for each in (frame, frame.f_back) if each]
    return any(code.co_name in _PATH_RESOLVERS and is_standard(code.co_filename) for code in codes)
