"""Find a format, a comparison, an adapter kind or a report by its name."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, Generic, TypeVar

from falderal_adapters.keys import is_reference
from falderal_adapters.loading import load
from falderal_py.model.entry_points import entry_points
from falderal_py.model.errors import FalderalError, suggestion

T = TypeVar("T")


class ExtensionPoint(Generic[T]):
    """`noun` names its table in the configuration and, in the plural, its entry point group.

    `from_function` makes one of a plain function, where a function is enough. `guard` names
    a function that wraps one from outside, so that its faults give messages.
    """

    def __init__(
        self,
        noun: str,
        type: type[T],
        from_function: Callable[[Any], T] | None = None,
        guard: str = "",
    ) -> None:
        self.noun, self.type, self.from_function = noun, type, from_function
        self.guard = guard

    def installed(self) -> dict[str, str]:
        """References by name. A package cannot replace a built-in one, which would go unseen."""
        points = entry_points(f"falderal_py.{self.noun}s")
        points.sort(key=lambda point: not point.reference.startswith(BUILT_IN))
        references: dict[str, str] = {}
        for point in points:
            references.setdefault(point.name, point.reference)
        return references

    def guarded(self, extension: T, reference: str) -> T:
        if not self.guard or reference.startswith(BUILT_IN):
            return extension
        guard: Any = load(self.guard, None)
        wrapped: T = guard(extension)
        return wrapped


BUILT_IN = ("falderal_py.", "falderal_adapters.")


class Extensions:
    """Those that are installed, and those that a configuration in `folder` names."""

    def __init__(
        self, configured: Mapping[str, Mapping[str, str]] = {}, folder: str | None = None
    ) -> None:
        self._configured = configured
        self.folder = folder
        self._found: dict[tuple[str, str], Any] = {}

    def names(self, point: ExtensionPoint[T]) -> list[str]:
        return list({**point.installed(), **self._configured.get(point.noun, {})})

    def find(self, point: ExtensionPoint[T], name: str) -> T:
        """`name` may be `module:attribute`, so refuse that form first if a document gave it."""
        key = point.noun, name
        if key not in self._found:
            self._found[key] = self._load(point, name)
        found: T = self._found[key]
        return found

    def _load(self, point: ExtensionPoint[T], name: str) -> T:
        reference, folder = self.locate(point, name)
        try:
            found = load(reference, folder)
        except (Exception, SystemExit) as error:
            raise FalderalError(f"cannot load the {point.noun} {reference}: {error!r}") from None
        if isinstance(found, point.type):
            return point.guarded(found, reference)
        if point.from_function and callable(found):
            return point.from_function(found)
        raise FalderalError(f"{reference} is not a falderal_py.{point.type.__name__}")

    def locate(self, point: ExtensionPoint[T], name: str) -> tuple[str, str | None]:
        """Its reference, and the folder to look in first."""
        if reference := self._configured.get(point.noun, {}).get(name):
            return reference, self.folder
        if reference := point.installed().get(name):
            return reference, None
        if is_reference(name):
            return name, self.folder
        names = self.names(point)
        remedy = suggestion(name, names) or f"; choose from {', '.join(names)}"
        raise FalderalError(f'there is no {point.noun} "{name}"{remedy}')
