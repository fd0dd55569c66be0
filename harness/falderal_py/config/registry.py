"""Every implementation that a run can see, and which of them it uses."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from fnmatch import fnmatchcase

from falderal_py.config import declared
from falderal_py.config.file import Config
from falderal_py.config.implementation import Implementation
from falderal_py.config.offers import NUMBER, Offers
from falderal_py.documents.document import Document
from falderal_py.documents.pragma import Declaration
from falderal_py.model.errors import FalderalError, suggestion

_MAX_LISTED = 6


class Registry:
    """Names come from the documents, then the configuration, then plugins; the first one wins."""

    def __init__(self, config: Config, documents: Sequence[Document] = ()) -> None:
        self._config = config
        self._offers = Offers(config.extensions)
        self._declarations = [each for document in documents for each in document.declarations]
        unnamed = [
            each for each in self._declarations if not declared.configured_names(each, config)
        ]
        self._declared = declared.from_pragmas(unnamed, config)
        self._given: dict[str, Implementation] = {}
        self._configured = {
            name: declared.with_pragma_checks(each, self._declarations)
            for name, each in config.implementations.items()
        }
        self.appliances = declared.find_appliances(documents, config, self.has)

    def add_commands(self, commands: Sequence[str], functionalities: Sequence[str]) -> list[str]:
        """Make each command serve all of the functionalities, and return their names."""
        declarations = [Declaration(name, each) for each in commands for name in functionalities]
        added = declared.from_pragmas(declarations, self._config)
        self._declared |= added
        self._given |= added
        return list(added)

    def names(self) -> list[str]:
        return list(dict.fromkeys([*self._declared, *self._configured, *self._offers.names()]))

    def families(self) -> dict[str, Implementation]:
        """Names with `{n}` in them, each with its first member."""
        return {name: self.get(name.replace(NUMBER, "1")) for name in self._offers.families()}

    def has(self, name: str) -> bool:
        return self._find(name) is not None

    def get(self, name: str) -> Implementation:
        if found := self._find(name):
            return found
        raise FalderalError(f'no implementation is named "{name}"{self._remedy(name)}')

    def version(self, implementation: Implementation) -> str:
        """What its table or adapter reports, or else the distribution that offers it."""
        name, binding = implementation.name, next(iter(implementation.bindings.values()))
        return binding.version() or ("" if self._own(name) else self._offers.version(name))

    def appliances_of(self, name: str, chosen: Sequence[str] = ()) -> tuple[tuple[str, str], ...]:
        """Pairs of a functionality and an appliance that declares this implementation of it.

        Of several that share a command, those that match the `chosen` patterns win.
        """
        pairs = declared.appliances_of(name, self.appliances, self._config)
        asked_for = [pair for pair in pairs if any(fnmatchcase(pair[1], each) for each in chosen)]
        return tuple(dict.fromkeys(asked_for or pairs))

    def replaced_by(self, name: str) -> tuple[str, ...]:
        """The names of the pragmas' implementations whose place a configured one has taken."""
        replaced = (
            declared.pragma_name(each.command, self._config)
            for each in self._declarations
            if name in declared.configured_names(each, self._config)
        )
        return tuple(dict.fromkeys(replaced))

    def named(self, patterns: Sequence[str]) -> list[Implementation]:
        return _combined(each for pattern in patterns for each in self._matching(pattern))

    def choose(
        self, functionalities: Collection[str], patterns: Sequence[str] = (), external: bool = False
    ) -> list[Implementation]:
        """The columns of the matrix, each with only the bindings that this run uses."""
        chosen = []
        for pattern in patterns:
            chosen += self._serving(pattern, functionalities)
        if not patterns:
            chosen += self._defaults(functionalities)
        if external:
            chosen += self._externals(functionalities)
        return _combined(chosen)

    def _serving(self, pattern: str, functionalities: Collection[str]) -> list[Implementation]:
        matches = self._matching(pattern)
        serving = _narrowed(matches, functionalities)
        if not serving and self._named_outright(pattern):
            served = dict.fromkeys(f'"{name}"' for each in matches for name in each.bindings)
            raise FalderalError(f"{pattern} has no case to run here; it serves {', '.join(served)}")
        return serving

    def _matching(self, pattern: str) -> list[Implementation]:
        """One that is named outright has to run; a glob takes what the machine has."""
        if found := self._named_outright(pattern):
            return _required(found)
        names = [name for name in (*self.names(), *self.appliances) if fnmatchcase(name, pattern)]
        return [each for name in names for each in self._named_outright(name)] or [
            self.get(pattern)
        ]

    def _named_outright(self, name: str) -> list[Implementation]:
        """A command still picks the configured implementation that has taken its place.

        One that was given by itself, as with --command, is only itself.
        """
        if name in self._given:
            return [self._given[name]]
        declarations = self.appliances.get(name) or [
            each
            for each in self._declarations
            if declared.pragma_name(each.command, self._config) == name
        ]
        found = [each for declaration in declarations for each in self._members(declaration)]
        if name not in self.appliances and (self._own(name) or not found):
            found += filter(None, [self._find(name)])
        return _combined(found)

    def _members(self, declaration: Declaration) -> list[Implementation]:
        names = declared.configured_names(declaration, self._config)
        names = names or [declared.pragma_name(declaration.command, self._config)]
        return _narrowed(map(self.get, names), [declaration.functionality])

    def _defaults(self, functionalities: Collection[str]) -> list[Implementation]:
        own = [*self._declared.values(), *self._configured.values()]
        chosen = _narrowed((each for each in own if not each.external), functionalities)
        if rest := set(functionalities) - {each.functionality for each in self._declarations}:
            chosen += _narrowed(self._offered(rest, external=False), rest)
        return chosen

    def _externals(self, functionalities: Collection[str]) -> list[Implementation]:
        own = [each for each in self._configured.values() if each.external]
        return _narrowed([*own, *self._offered(functionalities, external=True)], functionalities)

    def _offered(self, functionalities: Collection[str], external: bool) -> list[Implementation]:
        names = self._offers.serving(functionalities, external)
        return [self.get(name) for name in names if not self._own(name)]

    def _own(self, name: str) -> Implementation | None:
        return self._declared.get(name) or self._configured.get(name)

    def _find(self, name: str) -> Implementation | None:
        return self._own(name) or self._offers.find(name)

    def _remedy(self, name: str) -> str:
        digits = re.search(r"[1-9]\d{0,3}", name)
        number = digits[0] if digits else "1"
        members = [family.replace(NUMBER, number) for family in self._offers.families()]
        if near := suggestion(name, [*members, *self.names(), *self.appliances]):
            return near
        ungrouped = [each for each in self._declared if not self.appliances_of(each)]
        if own := [*self.appliances, *ungrouped][:_MAX_LISTED]:
            listed = ", ".join(f'"{each}"' for each in own)
            return f"; the documents declare {listed}, and `falderal-py impls PATH` lists all"
        return "; `falderal-py impls` lists them, and an appliance must be among the paths"


def _narrowed(found: Iterable[Implementation], wanted: Collection[str]) -> list[Implementation]:
    """Those that serve any of the wanted functionalities, each with only those bindings."""
    narrowed = []
    for each in found:
        if bindings := {name: each.bindings[name] for name in each.bindings if name in wanted}:
            narrowed.append(each._replace(bindings=bindings))
    return narrowed


def _combined(found: Iterable[Implementation]) -> list[Implementation]:
    """One for each name, with all that was chosen of it."""
    combined: dict[str, Implementation] = {}
    for each in found:
        seen = combined.get(each.name, each)
        combined[each.name] = seen._replace(
            bindings={**seen.bindings, **each.bindings}, optional=seen.optional and each.optional
        )
    return list(combined.values())


def _required(found: list[Implementation]) -> list[Implementation]:
    """An appliance may offer several commands for a functionality, of which a machine has one."""
    servers = Counter(name for each in found for name in each.bindings)
    return [
        each if all(servers[name] > 1 for name in each.bindings) else each._replace(optional=False)
        for each in found
    ]
