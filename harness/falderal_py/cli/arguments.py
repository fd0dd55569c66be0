"""Read the values of options, for the command line and for pytest alike."""

from __future__ import annotations

import re
from argparse import ArgumentTypeError

from falderal_py.model.results import MAX_SHARDS, Shard


def positive(text: str) -> int:
    if not re.fullmatch("[0-9]{1,9}", text) or not int(text):
        raise ArgumentTypeError(f"{text!r} is not a whole number above 0")
    return int(text)


def seconds(text: str) -> float:
    try:
        if 0 < float(text) < 1e9:
            return float(text)
    except ValueError:
        pass
    raise ArgumentTypeError(f"{text!r} is not a number of seconds above 0")


def shard(text: str) -> Shard:
    match = re.fullmatch("([0-9]{1,9})/([0-9]{1,9})", text)
    if not match or not 1 <= int(match[1]) <= int(match[2]) <= MAX_SHARDS:
        raise ArgumentTypeError(f"{text!r} is not I/N with 1 <= I <= N <= {MAX_SHARDS}, as in 2/4")
    return Shard(int(match[1]), int(match[2]))


def filled(text: str) -> str:
    if not text.strip():
        raise ArgumentTypeError("it cannot be empty")
    return text


def tags(text: str) -> list[str]:
    return [filled(tag).strip() for tag in text.split(",")]


def report(text: str) -> tuple[str, str]:
    name, _, path = text.partition("=")
    if not name or not path.strip():
        raise ArgumentTypeError(f"{text!r} is not NAME=PATH")
    return name, path
