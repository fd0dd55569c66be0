"""What the user has chosen to run: which implementations, and which of the cases."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from falderal_py.model.case import Case
from falderal_py.model.results import Shard


class Selection(NamedTuple):
    impls: Sequence[str] = ()
    external: bool = False
    keyword: str = ""
    shard: Shard | None = None
    # Shell commands, each of which serves every functionality.
    commands: Sequence[str] = ()
    # A case needs one of `tags`, if there are any, and none of `skip_tags`.
    tags: Sequence[str] = ()
    skip_tags: Sequence[str] = ()

    def filter(self, cases: Sequence[Case]) -> list[Case]:
        return [case for case in _matching(cases, self.keyword) if self._wants(case.tags)]

    def case_filters(self) -> list[str]:
        """The options that leave cases out, as the user would write each."""
        return [
            *([f"-k {self.keyword}"] if self.keyword else []),
            *(f"--tag {tag}" for tag in self.tags),
            *(f"--skip-tag {tag}" for tag in self.skip_tags),
        ]

    def _wants(self, tags: Sequence[str]) -> bool:
        if any(tag in tags for tag in self.skip_tags):
            return False
        return not self.tags or any(tag in tags for tag in self.tags)


def _matching(cases: Sequence[Case], keyword: str) -> Sequence[Case]:
    """An exact id wins, since duplicates extend it with `.2`."""
    if not keyword:
        return cases
    if exact := [case for case in cases if case.id == keyword]:
        return exact
    return [case for case in cases if _mentions(case, keyword.casefold())]


def _mentions(case: Case, keyword: str) -> bool:
    text = "\n".join((case.id, *case.section, case.description, case.body)).casefold()
    return keyword in text or _is_in_name(keyword, case.name.casefold())


def _is_in_name(keyword: str, name: str) -> bool:
    """A number is matched whole, so that "example 1" does not pick example 12."""
    whole_number = r"(?!\d)" if keyword[-1].isdigit() else ""
    return keyword in name and bool(re.search(re.escape(keyword) + whole_number, name))
