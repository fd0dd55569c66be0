"""What running one case can come to."""

from __future__ import annotations

from typing import Literal, NamedTuple

Kind = Literal["output", "error", "timeout", "crash", "unavailable"]


class Outcome(NamedTuple):
    """Only an `output` or an `error` is an answer; for the other kinds, `reason` says why not.

    Bytes that are not UTF-8 stay in `text` as lone surrogates, so they equal no expectation.
    """

    kind: Kind
    text: str = ""
    reason: str = ""

    @property
    def answered(self) -> bool:
        return self.kind in ("output", "error")


def decode(data: bytes | bytearray) -> str:
    return data.decode("utf-8", "surrogateescape")


def encode(text: str) -> bytes:
    return text.encode("utf-8", "surrogateescape")


def tidy(text: str) -> str:
    """Line ends as Falderal compares them."""
    return text.replace("\r\n", "\n").strip("\r\n")
