"""Keep track of the options that a document's pragmas have set, and of where each ends."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from falderal_py.documents.markdown.outline import Heading
from falderal_py.documents.options import Options


class _Scope(NamedTuple):
    options: Options
    # It ends with this heading's section. None: not before the end of the file.
    heading: Heading | None = None
    from_compare_pragma: bool = False


class OptionScopes:
    """`options` are those in force. Of two pragmas that set one option, the later wins."""

    def __init__(self, of_file: Options) -> None:
        self._of_file = self.options = of_file
        self._scopes: list[_Scope] = []
        self._enclosing: Sequence[Heading] = ()

    def enter(self, enclosing: Sequence[Heading]) -> None:
        """Move on to a place under these headings."""
        if enclosing != self._enclosing:
            self._enclosing = enclosing
            self._keep([scope for scope in self._scopes if scope.heading in (None, *enclosing)])

    def set_for_section(self, options: Options) -> None:
        heading = self._enclosing[-1] if self._enclosing else None
        self._keep([*self._scopes, _Scope(options, heading)])

    def set_comparison(self, name: str | None) -> None:
        scope = _Scope(Options(compare=name), from_compare_pragma=True)
        self._keep([*self._section_scopes(), scope])

    def options_for_included(self) -> Options:
        return self._combine(self._section_scopes())

    def _section_scopes(self) -> list[_Scope]:
        return [scope for scope in self._scopes if not scope.from_compare_pragma]

    def _keep(self, scopes: list[_Scope]) -> None:
        self._scopes, self.options = scopes, self._combine(scopes)

    def _combine(self, scopes: list[_Scope]) -> Options:
        options = self._of_file
        for scope in scopes:
            options = options.narrowed_by(scope.options)
        return options
