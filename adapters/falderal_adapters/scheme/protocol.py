"""Our side of the conversation with driver.scm, whose opening comment gives the format."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path

from falderal_adapters.adapter import Context
from falderal_adapters.outcome import Outcome, decode, encode, tidy
from falderal_adapters.process import Process
from falderal_adapters.scheme.profile import DRIVER_HOOKS, Profile
from falderal_adapters.scheme.source import Source, inspect

_REQUEST_FILE = "/dev/fd/3"
_EXCERPT = 2000
# Bound around the driver, the printer and the hooks, since a case may assign to any of them.
_CAPTURED = """
    - = > apply call-with-current-continuation car cdr char=? char? close-input-port cons
    current-output-port display eof-object? eq? eqv? eval for-each list not null? number->string
    number? pair? peek-char procedure? read read-char string->list string-length string?
    symbol->string symbol? vector->list vector? write write-char
    """.split()  # noqa: SIM905


def driver_text(profile: Profile) -> str:
    """The whole program that the Scheme runs."""
    driver, printer = (
        Path(__file__).with_name(name).read_text("utf-8") for name in ("driver.scm", "printer.scm")
    )
    printer = f"({printer} {profile.unpack}\n)"
    hooks = [getattr(profile, hook) for hook in DRIVER_HOOKS]
    call = "\n".join([driver, printer, _string(_REQUEST_FILE), *hooks])
    captures = " ".join(f"({name} {name})" for name in _CAPTURED)
    return f"{profile.setup}\n(let ({captures})\n({call}\n))\n"


class Exchange:
    """One request and its answer. Afterwards, `clean` says if the process can take another."""

    def __init__(self, profile: Profile, process: Process, folder: Path) -> None:
        self._profile = profile
        self._process = process
        self._folder = folder
        # New for each case, so that nothing a body prints can pass for a marker.
        self._token = os.urandom(12).hex()
        self.clean = False

    def ask(self, body: str, input: str, tower: Mapping[str, Source], context: Context) -> Outcome:
        """`tower` has the file of each layer, bottom first, with what is known of its text."""
        source = inspect(body)
        # In a tower only the bottom layer is evaluated; the rest is merely read.
        code, *data = *tower.values(), source
        contained = code.contained and all(text.forms is not None for text in data)
        names = code.names if self._profile.ignores_shadowing else code.free
        sentinel = f"end-{self._token}"
        body_file, input_file = self._folder / "body.scm", self._folder / "input.txt"
        body_file.write_bytes(encode(f"{body}\n{sentinel}\n"))
        input_file.write_bytes(encode(input))
        request = [
            _string(self._token),
            sentinel,
            _string(str(body_file)),
            _string(str(input_file)),
            _strings(tower),
            *("#t" if flag else "#f" for flag in (contained, code.defines)),
            _strings(names if contained else ()),
        ]
        outcome = self._send(f"({' '.join(request)})\n", context)
        if outcome.kind == "output":  # Some readers pass over a stray parenthesis.
            return Outcome("error", source.fault) if source.fault else outcome
        # A message must not change from run to run, nor meet an expectation by chance.
        text = outcome.text.replace(f"{self._folder}/", "").replace(sentinel, "")
        return outcome._replace(text=text)

    def _send(self, request: str, context: Context) -> Outcome:
        end = encode(f"{self._token}:end:")
        stopped = self._process.talk(encode(request), context, until=end)
        complaints = tidy(decode(self._process.stderr))
        if context.log and complaints:
            context.log(complaints)
        _, *pieces = re.split(rf"{self._token}:(\w+):", decode(self._process.stdout))
        sections = dict(zip(pieces[::2], pieces[1::2], strict=True))
        if stopped:
            return self._explain(stopped, sections, complaints)
        self.clean = "clean" in sections
        if "output" in sections:
            return Outcome("output", tidy(sections["begin"] + sections["value"]))
        if "error" in sections:
            return self._error(sections["value"])
        return Outcome("crash", tidy(sections.get("value", "")), "the result could not be printed")

    def _explain(self, stopped: Outcome, sections: dict[str, str], complaints: str) -> Outcome:
        """The outcome of a case that the driver never finished."""
        if not sections:
            return stopped._replace(text=stopped.text.strip())
        last_words = complaints or tidy("".join(sections.values()))
        gave_up = self._process.status and not self._process.fatal_signal()
        if self._profile.fatal_error and gave_up and sections.keys() == {"begin"}:
            # The last match, since the body may have printed something like an error.
            matches = list(re.finditer(self._profile.fatal_error, last_words))
            if matches:
                return self._error(matches[-1][matches[-1].lastindex or 0])
        return stopped._replace(text=last_words[-_EXCERPT:])

    def _error(self, text: str) -> Outcome:
        text = tidy(text).strip()
        if self._profile.exhausted and re.search(self._profile.exhausted, text):
            return Outcome("crash", text, "ran out of memory or stack, or faulted")
        return Outcome("error", text)


def _string(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'


def _strings(texts: Iterable[str]) -> str:
    return f"({' '.join(map(_string, texts))})"
