"""Hold a script at its fork point, and fork it for each case. interpreter.py is the other side.

It first prints one line: "ready WHERE", "refused WHY", or "locked STEP" to be started again and
fork at that earlier step. Then, on the socket, a request is a length and the arguments, each ended
by a NUL, with three descriptors for the standard streams. The answer is two lines, the child's
pid and later its status; or the line "stale".

This runs in the command's own Python, 3.8 or later, and hides what it imports from the script.
"""

# ruff: noqa: UP037
import os
import sys

# Before 3.10, importing atexit a second time makes Python forget what was registered.
_LOADED = {*sys.modules, *(["atexit"] if sys.hexversion < 0x030A0000 else [])}

import _socket  # noqa: E402
import _thread  # noqa: E402
import gc  # noqa: E402

_point = __import__("falderal_fork_point")
_exit = __import__("falderal_fork_exit")
_INT = 4
_LOCKS = (_thread.LockType, vars(_thread)["RLock"])


def install() -> None:
    """Undo what it took to get here, and watch for the fork point."""
    folder = os.path.dirname(__file__)
    sys.path.remove(folder)
    sys.path_importer_cache.pop(folder, None)
    channel, latest = map(int, os.environ.pop("FALDERAL_WARM").split())
    if "FALDERAL_WARM_PYTHONPATH" in os.environ:
        os.environ["PYTHONPATH"] = os.environ.pop("FALDERAL_WARM_PYTHONPATH")
    else:
        del os.environ["PYTHONPATH"]
    for name in set(sys.modules) - _LOADED:
        del sys.modules[name]
    if sys.gettrace() or sys.getprofile() or "coverage" in sys.modules:
        _refuse("a debugger, a profiler or coverage.py is watching it")
    shared = _shared_by_forks()
    ending = _exit.Ending(_point.is_standard)

    def hold(what: str, step: int, locked: bool) -> "list[str]":
        """Returns only in a child."""
        try:
            sys.modules.pop(__name__, None)
            _check_forkable(shared, step, locked)
            sources = _stamps(_source_files())
            os.write(1, os.fsencode(f"ready {what} at {_place()}\n"))
            ending.prepare()
            return _serve(_socket.socket(fileno=channel), sources)
        except BaseException:  # The script must never see an exception of ours.
            os._exit(1)

    _point.Watch(hold, latest)


def _check_forkable(shared: object, step: int, locked: bool) -> None:
    if _shared_by_forks() != shared or len(os.listdir("/proc/self/task")) > 1:
        _refuse("it has an open file, shared memory or a thread, which no fork would copy")
    if locked or _holds_lock():
        os.write(1, b"locked %d\n" % step)
        os._exit(1)


def _holds_lock() -> bool:
    """A fork takes or resets the locks of logging and the like, whoever holds them."""
    namespaces = [vars(module) for module in _modules()]
    main_thread = getattr(sys.modules.get("threading"), "_main_thread", None)
    always_held = getattr(main_thread, "_tstate_lock", None)
    return any(
        each.locked() if type(each) is _thread.LockType else each._is_owned()
        for each in gc.get_referents(*gc.get_objects(), *namespaces)
        if type(each) in _LOCKS and each is not always_held
    )


def _serve(channel: _socket.socket, sources: "dict[str, object]") -> "list[str]":
    while True:
        arguments, streams = _receive(channel)
        if _stamps(list(sources)) != sources:
            channel.sendall(b"stale\n")
            os._exit(0)
        pid = os.fork()
        if not pid:
            _become_case(channel, streams)
            return arguments
        for stream in streams:
            os.close(stream)
        _, status = os.waitpid(pid, 0)
        code = -os.WTERMSIG(status) if os.WIFSIGNALED(status) else os.WEXITSTATUS(status)
        channel.sendall(b"%d\n" % code)


def _become_case(channel: _socket.socket, streams: "list[int]") -> None:
    os.setsid()
    channel.sendall(b"%d\n" % os.getpid())  # Only now is there a group to kill.
    channel.close()
    for number, stream in enumerate(streams):
        os.dup2(stream, number)
        os.close(stream)


def _receive(channel: _socket.socket) -> "tuple[list[str], list[int]]":
    header, ancillary, _, _ = channel.recvmsg(_INT, _socket.CMSG_LEN(3 * _INT))
    if not header:
        os._exit(0)
    length = int.from_bytes(header, sys.byteorder)
    data = channel.recv(length, _socket.MSG_WAITALL) if length else b""
    streams = memoryview(ancillary[0][2]).cast("i").tolist()
    return [os.fsdecode(word) for word in data.split(b"\0")[:-1]], streams


def _refuse(why: str) -> None:
    os.write(1, f"refused {why}\n".encode())
    os._exit(1)


def _shared_by_forks() -> object:
    """Its descriptors, and the memory that it can write for other processes to see."""
    with open("/proc/self/maps", "rb") as maps:
        memory = [line for line in maps if line.split()[1][1::2] == b"ws"]
    return set(os.listdir("/proc/self/fd")), memory


def _modules() -> "list[object]":
    """Looking at any other kind might wake a lazy one."""
    return [each for each in list(sys.modules.values()) if type(each) is type(sys)]


def _source_files() -> "list[str]":
    """Those that a case might rewrite."""
    paths = [vars(module).get("__file__") for module in _modules()]
    return [path for path in paths if isinstance(path, str) and not _point.is_standard(path)]


def _stamps(paths: "list[str]") -> "dict[str, object]":
    stamps: "dict[str, object]" = {}
    for path in paths:
        try:
            facts = os.stat(path)
            stamps[path] = facts.st_ctime_ns, facts.st_size, facts.st_ino
        except OSError:
            stamps[path] = None
    return stamps


def _place() -> str:
    """The innermost line of the script's own code."""
    frame, ours = sys._getframe(), os.path.dirname(__file__)
    while frame.f_back:
        path = frame.f_code.co_filename
        if not (path.startswith(ours) or _point.is_standard(path)):
            break
        frame = frame.f_back
    path = frame.f_code.co_filename.replace(os.getcwd() + os.sep, "", 1)
    return f"{path}:{frame.f_lineno}"
