"""The `ales` command: print compiled code, trace the machine, or just run it."""

from __future__ import annotations

import argparse
import os
import sys
from itertools import count
from pathlib import Path

from falderal_langs.errors import LanguageError
from falderal_langs.ples import api
from falderal_langs.ples.compiler import compile_program
from falderal_langs.ples.listing import Listing, as_list
from falderal_langs.ples.machine import State, compile_and_execute, execute
from falderal_langs.ples.notation import show
from falderal_langs.ples.scheduler import Scheduler, Task
from falderal_langs.ples.syntax import Form, parse
from falderal_langs.ples.values import Environment


def _compile_to_list(text: str) -> str:
    return as_list(compile_program(parse(text)))


def _run(text: str) -> str:
    scheduler = Scheduler(compile_and_execute, lambda line: print(line, end="", flush=True))
    return show(scheduler.run(parse(text)))


def _trace(text: str) -> str:
    program = parse(text)
    code = compile_program(program)
    listing = Listing(code)
    steps = count(1)

    def observe(state: State) -> None:
        print(f"{next(steps):>5}  p{scheduler.process().number}  {listing.describe(state)}")

    def engine(form: Form, environment: Environment, scheduler: Scheduler) -> Task:
        start = code if form is program else compile_program(form)
        return execute(start, environment, scheduler, observe)

    scheduler = Scheduler(engine, sys.stdout.write)
    return show(scheduler.run(program))


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="ales", description="The PLES compiler and its machine.")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, action, summary in [
        ("compile", api.ples_to_ales, "print the ALES code of a PLES program"),
        ("trace", _trace, "run a PLES program, and print the registers before each step"),
        ("run", _run, "run a PLES program, and show what it prints as it goes"),
        ("from-pixley", api.pixley_to_ples, "print the PLES translation of a Pixley program"),
    ]:
        command = commands.add_parser(name, help=summary, description=summary)
        command.add_argument("file", metavar="FILE", help="the program, or - for standard input")
        command.set_defaults(action=action)
    commands.choices["compile"].add_argument(
        "--sexp",
        dest="action",
        action="store_const",
        const=_compile_to_list,
        default=api.ples_to_ales,
        help="print one nested list in place of labelled blocks",
    )
    return parser


def _read(file: str) -> str:
    data = sys.stdin.buffer.read() if file == "-" else Path(file).read_bytes()
    # A bad byte survives decoding, so that the reader can say where it is.
    text = data.decode("utf-8-sig", "surrogateescape")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _complain(message: str, status: int) -> int:
    print(f"ales: {message}", file=sys.stderr)
    return status


def main(argv: list[str] | None = None) -> int:
    """The exit status is 1 when the program is at fault, and 2 when it could not be run."""
    options = _parser().parse_args(argv)
    try:
        text = _read(options.file)
    except OSError as error:
        return _complain(f"cannot read {options.file}: {error.strerror}", 2)
    try:
        try:
            print(options.action(text))
        finally:
            sys.stdout.flush()
    except LanguageError as error:
        return _complain(f"{options.file}: {error}", 1)
    except MemoryError:
        return _complain("out of memory", 2)
    except KeyboardInterrupt:
        return 130
    except UnicodeEncodeError as error:
        return _complain(f"cannot write the output as {error.encoding}; set PYTHONUTF8=1", 2)
    except OSError as error:
        # Python flushes once more as it exits, and would report the same failure again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            return 141
        return _complain(f"cannot write the output: {error.strerror}", 2)
    return 0
