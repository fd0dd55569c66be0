"""Tags as pytest markers. A document may label its cases, but not tell pytest how to run them."""

from __future__ import annotations

from collections.abc import Generator

import pytest

from falderal_py.pytest_plugin.nodes import CaseItem
from falderal_py.running.plan import Plan

# Marks that make pytest or a common plugin act, and that may be registered without arguments.
_ACTIVE = {
    *("skip", "skipif", "xfail", "parametrize", "usefixtures", "filterwarnings"),
    *("timeout", "flaky", "repeat", "forked", "isolate", "no_cover", "xdist_group"),
    *("order", "first", "last", "dependency", "asyncio", "anyio", "trio", "benchmark"),
}


class TagMarks:
    def __init__(self, config: pytest.Config, plan: Plan) -> None:
        signatures = [line.partition(":")[0].strip() for line in config.getini("markers")]
        with_arguments = {each.partition("(")[0] for each in signatures if "(" in each}
        self._active = _ACTIVE | with_arguments
        tags = {tag for each in plan.corpus.documents for case in each.cases for tag in case.tags}
        for tag in sorted(tags - with_arguments - set(signatures)):
            config.addinivalue_line("markers", f"{tag}: a tag of Falderal cases")

    def mark(self, item: CaseItem) -> None:
        item.extra_keyword_matches.update(item.job.case.tags)
        for tag in item.job.case.tags:
            if tag not in self._active:
                item.add_marker(tag)

    @pytest.hookimpl(wrapper=True, trylast=True)
    def pytest_collection_modifyitems(
        self, config: pytest.Config, items: list[pytest.Item]
    ) -> Generator[None]:
        """A tag with the name of an active mark is a marker only while `-m` looks for it."""
        lent = self._sought(config.option.markexpr, items)
        for item, mark in lent:
            item.own_markers.append(mark)
        try:
            return (yield)
        finally:
            for item, mark in lent:
                item.own_markers[:] = [each for each in item.own_markers if each is not mark]

    def _sought(
        self, expression: str, items: list[pytest.Item]
    ) -> list[tuple[CaseItem, pytest.Mark]]:
        names = {name for name in self._active if name in expression}
        return [
            (item, getattr(pytest.mark, tag).mark)
            for item in items
            if isinstance(item, CaseItem)
            for tag in names.intersection(item.job.case.tags)
        ]
