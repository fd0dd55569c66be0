"""The extension type that decides whether a text is as expected."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from falderal_py.model.extensions import ExtensionPoint

# It accepts every output, so a case needs no expectation.
ANY = "any"


class Comparison(NamedTuple):
    # Takes the expected and the actual text.
    matches: Callable[[str, str], bool]
    # Follows "the output differs" in reports, in brackets.
    label: str = ""
    # Rewrites both texts for a diff, so that they differ only where it counts.
    for_diff: Callable[[str, str], tuple[str, str]] | None = None
    # Raises ValueError for an expected text that is malformed.
    check: Callable[[str], object] | None = None
    # Whether the expected text describes answers, and is not itself one.
    pattern: bool = False
    # Whether it sees the newlines at both ends of an output, where the format keeps them too.
    untrimmed: bool = False
    # Whether it sees both texts just as they are, with CRLF too, in any format.
    verbatim: bool = False


def by_form(
    form: Callable[[str], object], label: str, show: Callable[[str], str] | None = None
) -> Comparison:
    """Two texts match if they have the same form. `show` rewrites one for a diff."""
    return Comparison(
        lambda expected, actual: expected == actual or form(expected) == form(actual),
        label,
        (lambda expected, actual: (show(expected), show(actual))) if show else None,
    )


COMPARISONS = ExtensionPoint("comparison", Comparison, from_function=Comparison)
