"""A Scheme adapter made handy for tests."""

import pytest

from falderal_adapters.adapter import Context, Request
from falderal_adapters.scheme.adapter import Scheme
from falderal_adapters.scheme.profile import read_profile


class Running:
    """Skips the test if the Scheme is not installed, and counts how often it is started."""

    def __init__(self, name, layers=(), cwd=None, **settings):
        self.name = name
        self.bundled = read_profile(name)
        if reason := Scheme(self.bundled).missing():
            pytest.skip(reason)
        self.adapter = Scheme(read_profile({"base": name, **settings}), layers, cwd)
        self.starts = 0

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.adapter.close()

    def run(self, body, input=None, timeout=60):
        return self.adapter.run(Request(body, input), Context(timeout, log=self._note))

    def output(self, body, input=None):
        outcome = self.run(body, input)
        assert outcome.kind == "output", (body, outcome)
        return outcome.text

    def _note(self, line):
        self.starts += line.startswith("/") and any(
            line.split()[0].endswith(f"/{program}") for program in self.bundled.program
        )


def each_scheme(names):
    """As parameters. In a quick run, two that are very different stand for them all."""
    quick = ("chez", "s9")
    return [pytest.param(name, marks=() if name in quick else pytest.mark.slow) for name in names]
