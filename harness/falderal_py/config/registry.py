"""Every implementation that a run can see, and which of them it uses."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Sequence
from fnmatch import fnmatchcase

from falderal_py.config.file import Config
from falderal_py.config.implementation import Binding, Implementation
from falderal_py.config.implementation_table import bind
from falderal_py.config.offers import NUMBER, Offers
from falderal_py.documents.pragma import Declaration
from falderal_py.model.errors import FalderalError, suggestion


class Registry:
    """Names come from the documents, then the configuration, then plugins; the first one wins."""

    def __init__(self, config: Config, declarations: Iterable[Declaration] = ()) -> None:
        self._configured = dict(config.implementations)
        self._config = config
        self._offers = Offers(config.extensions)
        self._declared = _from_pragmas(declarations, config)

    def add_commands(self, commands: Sequence[str], functionalities: Sequence[str]) -> list[str]:
        """Make each command serve all of the functionalities, and return their names."""
        declarations = [Declaration(name, each) for each in commands for name in functionalities]
        added = _from_pragmas(declarations, self._config)
        self._declared |= added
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
        digits = re.search(r"[1-9]\d{0,3}", name)
        number = digits[0] if digits else "1"
        members = (family.replace(NUMBER, number) for family in self._offers.families())
        near = suggestion(name, [*members, *self.names()]) or "; `falderal-py impls` lists them"
        raise FalderalError(f'no implementation is named "{name}"{near}')

    def version(self, implementation: Implementation) -> str:
        """What its adapter reports, or else the distribution that offers it as a plugin."""
        name, binding = implementation.name, next(iter(implementation.bindings.values()))
        return binding.adapter().version() or (
            "" if self._own(name) else self._offers.version(name)
        )

    def named(self, patterns: Sequence[str]) -> list[Implementation]:
        """One that is named outright has to run; a glob takes what the machine has."""
        chosen: dict[str, Implementation] = {}
        for pattern in patterns:
            matches = [] if self._find(pattern) else self._glob(pattern)
            for name in matches:
                chosen.setdefault(name, self.get(name))
            if not matches:
                chosen[pattern] = self.get(pattern)._replace(optional=False)
        return list(chosen.values())

    def choose(
        self, functionalities: Collection[str], patterns: Sequence[str] = (), external: bool = False
    ) -> list[Implementation]:
        """The columns of the matrix, each with only the bindings that this run uses."""
        chosen = {}
        for implementation in self.named(patterns):
            if narrowed := _narrow(implementation, functionalities):
                chosen[implementation.name] = narrowed
            elif implementation.name in patterns:
                served = ", ".join(f'"{name}"' for name in implementation.bindings)
                message = f"{implementation.name} has no case to run here; it serves {served}"
                raise FalderalError(message)
        defaults = [] if patterns else self._defaults(functionalities)
        for implementation in [*defaults, *(self._externals(functionalities) if external else [])]:
            chosen.setdefault(implementation.name, implementation)
        return list(chosen.values())

    def _defaults(self, functionalities: Collection[str]) -> list[Implementation]:
        own = [*self._declared.values(), *self._configured.values()]
        chosen = [_narrow(each, functionalities) for each in own if not each.external]
        declared = {name for each in self._declared.values() for name in each.bindings}
        if rest := set(functionalities) - declared:
            chosen += [_narrow(self.get(name), rest) for name in self._offered(rest, False)]
        return [each for each in chosen if each]

    def _externals(self, functionalities: Collection[str]) -> list[Implementation]:
        found = [each for each in self._configured.values() if each.external]
        found += map(self.get, self._offered(functionalities, True))
        return [narrowed for each in found if (narrowed := _narrow(each, functionalities))]

    def _offered(self, functionalities: Collection[str], external: bool) -> list[str]:
        names = self._offers.serving(functionalities, external)
        return [name for name in names if not self._own(name)]

    def _glob(self, pattern: str) -> list[str]:
        return [name for name in self.names() if fnmatchcase(name, pattern)]

    def _own(self, name: str) -> Implementation | None:
        return self._declared.get(name) or self._configured.get(name)

    def _find(self, name: str) -> Implementation | None:
        return self._own(name) or self._offers.find(name)


def _narrow(implementation: Implementation, wanted: Collection[str]) -> Implementation | None:
    bindings = {name: each for name, each in implementation.bindings.items() if name in wanted}
    return implementation._replace(bindings=bindings) if bindings else None


def _from_pragmas(declarations: Iterable[Declaration], config: Config) -> dict[str, Implementation]:
    """A pragma gives no name, so its command is the name."""
    checks: dict[str, dict[str, list[str | None]]] = {}
    for each in declarations:
        checks.setdefault(each.command, {}).setdefault(each.functionality, []).append(each.check)
    implementations = {}
    for command, served in checks.items():
        bindings = {
            functionality: _bind_command(command, functionality, guards, config)
            for functionality, guards in served.items()
        }
        name = f"{command} (pragma)" if command in config.implementations else command
        optional = all(binding.optional for binding in bindings.values())
        implementations[name] = Implementation(name, bindings, optional)
    return implementations


def _bind_command(
    command: str, functionality: str, checks: list[str | None], config: Config
) -> Binding:
    """One declaration without a check makes the checks of the others moot."""
    binding = bind({"command": command}, functionality, config.extensions)
    return binding if None in checks else binding._replace(checks=tuple(filter(None, checks)))
