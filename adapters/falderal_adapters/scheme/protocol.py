"""Send a case to driver.scm and read its answer. The driver's opening comment gives the format."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path

from falderal_adapters.adapter import Context
from falderal_adapters.outcome import Outcome, decode, encode, tidy
from falderal_adapters.process import Process
from falderal_adapters.scheme.profile import DRIVER, DRIVER_HOOKS, Profile
from falderal_adapters.scheme.source import Inspection, inspect

_REQUEST_FILE = "/dev/fd/3"
_OUTPUT_FILE = "/dev/fd/1"
_EXCERPT_LENGTH = 2000
# Bound locally around the driver, the printer and the hooks, since a case may assign to them.
_CAPTURED = """
    + - < = > apply assq call-with-current-continuation car cdr char->integer char=? char?
    close-input-port cons current-output-port display eof-object? eq? eqv? eval
    for-each integer->char list memq not null? number->string number? output-port? pair? peek-char
    procedure? quotient read read-char remainder set-cdr! string->list string-length string?
    symbol->string symbol? vector->list vector? write write-char
    """.split()  # noqa: SIM905


def driver_text(profile: Profile) -> str:
    """The whole program that the Scheme runs."""
    printer = f"({_read_resource('printer.scm')} {profile.unpack}\n)"
    paths = [_string(_REQUEST_FILE), _string(_OUTPUT_FILE)]
    hooks = [getattr(profile, hook) for hook in DRIVER_HOOKS]
    call = "\n".join([_read_resource("driver.scm"), printer, *paths, *hooks])
    captures = " ".join(f"({name} {name})" for name in _CAPTURED)
    driver = profile.wrapper.replace(DRIVER, f"(let ({captures})\n({call}\n))")
    return f"{profile.setup}\n{driver}\n"


class Exchange:
    """One request and its answer. Afterwards, `clean` says if the process can take another."""

    def __init__(self, profile: Profile, process: Process, folder: Path) -> None:
        self._profile = profile
        self._process = process
        self._folder = folder
        # New for each case, so that nothing a body prints can be mistaken for a marker.
        self._token = os.urandom(12).hex()
        self._sentinel = f"end-{self._token}"
        self.clean = False

    def ask(
        self, body: str, input: str, tower: Mapping[str, Inspection], context: Context
    ) -> Outcome:
        """`tower` has the file of each layer, bottom first, with what is known of its text."""
        source = inspect(body)
        request = [
            _string(self._token),
            self._sentinel,
            _string(self._store("body.scm", f"{body}\n{self._sentinel}\n")),
            _string(self._store("input.txt", input)),
            _strings(tower),
            *self._isolation_fields(*tower.values(), source),
        ]
        outcome = self._send(f"({' '.join(request)})\n", context)
        if outcome.kind != "output":
            return outcome._replace(text=self._without_random_parts(outcome.text))
        if source.fault:  # Some readers ignore a stray parenthesis.
            return Outcome("error", source.fault, stdout=self._sections()["begin"])
        return outcome

    def _store(self, name: str, text: str) -> str:
        path = self._folder / name
        path.write_bytes(encode(text))
        return str(path)

    def _isolation_fields(self, evaluated: Inspection, *quoted: Inspection) -> list[str]:
        """The last three fields of a request. In a tower, only the bottom layer is evaluated."""
        contained = evaluated.contained and all(text.forms is not None for text in quoted)
        names = evaluated.names if self._profile.ignores_shadowing else evaluated.free
        return [
            _boolean(contained),
            _boolean(evaluated.defines),
            _strings(names if contained else ()),
        ]

    def _without_random_parts(self, message: str) -> str:
        """A message must not change from run to run, nor meet an expectation by chance."""
        return message.replace(f"{self._folder}/", "").replace(self._sentinel, "")

    def _send(self, request: str, context: Context) -> Outcome:
        end = encode(f"{self._token}:end:")
        interruption = self._process.talk(encode(request), context, until=end)
        stderr = tidy(decode(self._process.stderr))
        if context.log and stderr:
            context.log(stderr)
        sections = self._sections()
        if interruption:
            return self._unfinished(interruption, sections, stderr)
        self.clean = "clean" in sections
        if "output" in sections:
            printed = sections["begin"] + sections["value"]
            return Outcome("output", tidy(printed), stdout=printed, stderr=stderr)
        if "error" in sections:
            return self._profile.error(sections["value"])._replace(
                stdout=sections["begin"], stderr=stderr
            )
        return Outcome("crash", tidy(sections.get("value", "")), "the result could not be printed")

    def _sections(self) -> dict[str, str]:
        """The word of each marker on standard output, with the text that follows it."""
        _, *pieces = re.split(rf"{self._token}:(\w+):", decode(self._process.stdout))
        return dict(zip(pieces[::2], pieces[1::2], strict=True))

    def _unfinished(self, interruption: Outcome, sections: dict[str, str], stderr: str) -> Outcome:
        """The outcome of a case that the driver never finished."""
        if not sections:
            return interruption._replace(text=interruption.text.strip())
        printed = stderr or tidy("".join(sections.values()))
        body_was_running = sections.keys() == {"begin"}
        if body_was_running and (message := self._fatal_error_message(printed)) is not None:
            displayed = sections["begin"]
            if not stderr:
                displayed = self._profile.before_fatal_error(displayed)
            return self._profile.error(message)._replace(stdout=displayed, stderr=stderr)
        return interruption._replace(text=printed[-_EXCERPT_LENGTH:])

    def _fatal_error_message(self, printed: str) -> str | None:
        """The message of the error that ended the process, in a Scheme that cannot catch one."""
        exited_with_failure = self._process.status and not self._process.fatal_signal()
        return self._profile.fatal_message(printed) if exited_with_failure else None


def _read_resource(name: str) -> str:
    return Path(__file__).with_name(name).read_text("utf-8")


def _boolean(flag: bool) -> str:
    return "#t" if flag else "#f"


def _string(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'


def _strings(texts: Iterable[str]) -> str:
    return f"({' '.join(map(_string, texts))})"
