"""Start the command's own Python with our hook in it, and have it fork a child for each case."""

from __future__ import annotations

import os
import select
import signal
import socket
import sys
from collections.abc import Sequence
from contextlib import suppress

from falderal_adapters.adapter import Context
from falderal_adapters.command.variables import Values, expand
from falderal_adapters.outcome import decode, encode
from falderal_adapters.process import Process, program
from falderal_adapters.process.environment import Variables
from falderal_adapters.warm import CannotWarm
from falderal_adapters.warm.command import PythonCommand, read_python_command

_HOOK_FOLDER = os.path.join(os.path.dirname(os.path.abspath(__file__)), "hook")
# Near the system's limit on an argument, let a cold start decide.
_MAX_ARGUMENTS = 100_000


class WarmInterpreter:
    def __init__(self, command: str, cwd: str | None, env: Variables) -> None:
        self._text, self._cwd, self._env = command, cwd, env
        self._server: _Server | None = None
        self._given_up = False

    def start(self, values: Values, context: Context) -> Process | None:
        """The process of one case, or None if it must start cold."""
        if self._given_up:
            return None
        log = context.log or (lambda message: None)
        try:
            if not self._server:
                self._server = _Server(read_python_command(self._text, self._cwd, self._env))
                place = self._server.start(self._cwd, context)
                log(f"{self._text} runs warm, forked before {place}")
            return self._server.fork(values, context)
        except (CannotWarm, OSError) as why:
            log(f"{self._text} runs cold: {why}")
            self._given_up = True
            self.close()
            return None
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        if self._server:
            self._server.close()
            self._server = None


class _Server:
    """Our side of hook/falderal_fork_server.py, which describes the messages."""

    def __init__(self, command: PythonCommand) -> None:
        if sys.platform != "linux":
            raise CannotWarm("it needs Linux")
        self._command = command
        self._process: Process | None = None
        self._channel, self._their_end = socket.socketpair()

    def start(self, cwd: str | None, context: Context) -> str:
        """Wait until the script reaches its fork point, and say where that is."""
        with self._their_end:
            word, rest = self._launch(cwd, context, latest_step=0)
            if word == "locked":
                word, rest = self._launch(cwd, context, latest_step=int(rest))
        if word == "locked":
            raise CannotWarm("it holds a lock where it would be forked")
        return rest

    def _launch(self, cwd: str | None, context: Context, latest_step: int) -> tuple[str, str]:
        if self._process:
            self._process.close()
        end = self._their_end.fileno()
        env = _with_hook(self._command.env, f"{end} {latest_step}")
        self._process = process = Process(program(self._command.launch, cwd, env, pass_fds=[end]))
        # The line stays in the pipe, unless the script has read in a way that the hook cannot see.
        stopped = process.talk(b"\n", context, until=b"\n")
        word, _, rest = decode(process.stdout).rstrip("\n").partition(" ")
        if word == "refused":
            raise CannotWarm(rest)
        if stopped:
            raise CannotWarm(f"it never asked for a case ({stopped.reason})")
        if word not in ("ready", "locked") or process.stderr or not process.ignored_input:
            raise CannotWarm("it prints or reads as it starts")
        return word, rest

    def fork(self, values: Values, context: Context) -> Process | None:
        """If the server does not answer within the case's time limit, there is an OSError."""
        self._channel.settimeout(context.timeout)
        data = b"".join(encode(word) + b"\0" for word in expand(self._command.arguments, values))
        if len(data) > _MAX_ARGUMENTS:
            return None
        return Process(lambda *streams: _Fork(self._channel, data, streams))

    def close(self) -> None:
        self._channel.close()
        self._their_end.close()
        if self._process:
            self._process.close()


class _Fork:
    """A child of the server, which tells us its status."""

    def __init__(self, channel: socket.socket, arguments: bytes, streams: Sequence[int]) -> None:
        self._channel = channel
        self._status: int | None = None
        self._received = b""
        with suppress(BrokenPipeError):  # A stale server may have said so, and ended, already.
            socket.send_fds(channel, [len(arguments).to_bytes(4, sys.byteorder)], streams)
            channel.sendall(arguments)
        line = self._read_line()
        if line == b"stale":
            raise CannotWarm("one of its source files has changed during the run")
        if not line.isdigit() or int(line) < 2:
            raise CannotWarm("the warm interpreter does not answer")
        self.pid = int(line)

    def exit_descriptor(self) -> int:
        return os.dup(self._channel.fileno())

    def poll(self) -> int | None:
        if self._status is None:
            poller = select.poll()
            poller.register(self._channel, select.POLLIN)
            if self._received or poller.poll(0):
                self.wait()
        return self._status

    def wait(self) -> int:
        if self._status is None:
            line = self._read_line()
            self._status = int(line) if line else -signal.SIGKILL  # The server itself has died.
        return self._status

    def _read_line(self) -> bytes:
        with suppress(ConnectionError, TimeoutError):
            while b"\n" not in self._received and (chunk := self._channel.recv(64)):
                self._received += chunk
        if b"\n" not in self._received:  # A late line must not be taken for the next case's.
            self._channel.shutdown(socket.SHUT_RDWR)
        line, _, self._received = self._received.partition(b"\n")
        return line


def _with_hook(env: Variables, orders: str) -> Variables:
    """The hook puts all this back as it was."""
    path = os.pathsep.join(filter(None, [_HOOK_FOLDER, env.get("PYTHONPATH")]))
    original = {"FALDERAL_WARM_PYTHONPATH": env["PYTHONPATH"]} if "PYTHONPATH" in env else {}
    return {**env, **original, "PYTHONPATH": path, "FALDERAL_WARM": orders}
