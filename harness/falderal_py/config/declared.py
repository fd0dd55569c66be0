"""The implementations that documents declare, and the appliances that group them."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence

from falderal_py.config.file import Config
from falderal_py.config.implementation import Binding, Implementation
from falderal_py.config.implementation_table import bind
from falderal_py.documents.document import Document
from falderal_py.documents.pragma import Declaration

# A pragma declares this kind of adapter.
_KIND = "command"
# For each command, and each functionality that it serves, the check of each declaration.
_Checks = dict[str, dict[str, list[str | None]]]


def pragma_name(command: str, config: Config) -> str:
    """A pragma gives no name, so its command is the name."""
    return f"{command} (pragma)" if command in config.implementations else command


def command_of(binding: Binding) -> str | None:
    """Its shell command, if it is one that a pragma could have declared."""
    return binding.table[_KIND] if binding.kinds == (_KIND,) else None


def configured_names(declaration: Declaration, config: Config) -> list[str]:
    """The configured implementations with its functionality and command, which replace it.

    An external one does not, since it runs only on request.
    """
    bindings = {
        name: each.bindings.get(declaration.functionality)
        for name, each in config.implementations.items()
        if not each.external
    }
    return [
        name for name, each in bindings.items() if each and command_of(each) == declaration.command
    ]


def from_pragmas(declarations: Iterable[Declaration], config: Config) -> dict[str, Implementation]:
    implementations = {}
    for command, served in _checks(declarations).items():
        bindings = {
            name: _guarded(bind({_KIND: command}, name, config.extensions), checks)
            for name, checks in served.items()
        }
        name = pragma_name(command, config)
        implementations[name] = Implementation(name, {}).with_bindings(bindings)
    return implementations


def with_pragma_checks(
    implementation: Implementation, declarations: Iterable[Declaration]
) -> Implementation:
    """A configured implementation without `only_if` keeps the check of the pragma that it names."""
    checks = _checks(declarations)
    bindings = dict(implementation.bindings)
    for name, binding in bindings.items():
        if not binding.checks:
            bindings[name] = _guarded(
                binding, checks.get(command_of(binding) or "", {}).get(name, [])
            )
    return implementation.with_bindings(bindings)


def _checks(declarations: Iterable[Declaration]) -> _Checks:
    checks: _Checks = {}
    for each in declarations:
        checks.setdefault(each.command, {}).setdefault(each.functionality, []).append(each.check)
    return checks


def _guarded(binding: Binding, checks: list[str | None]) -> Binding:
    """One declaration without a check makes the checks of the others moot."""
    return binding if None in checks else binding._replace(checks=tuple(filter(None, checks)))


def find_appliances(
    documents: Sequence[Document], config: Config, is_taken: Callable[[str], bool]
) -> Mapping[str, Sequence[Declaration]]:
    """The files that only declare implementations, by name: the file's own, or else its path."""
    files = [each for each in documents if each.declarations and not each.cases]
    stems = [os.path.splitext(os.path.basename(each.path))[0] for each in files]
    uses = Counter(stems)
    appliances = {}
    for stem, document in zip(stems, files, strict=True):
        is_its_only_command = {each.command for each in document.declarations} == {stem}
        is_free = uses[stem] == 1 and (is_its_only_command or not is_taken(stem))
        name = stem if is_free else os.path.relpath(os.path.realpath(document.path), config.root)
        appliances[name] = document.declarations
    return appliances


def appliances_of(
    name: str, appliances: Mapping[str, Sequence[Declaration]], config: Config
) -> list[tuple[str, str]]:
    """Pairs of a functionality and a column in which this implementation of it counts.

    A configured one has a column of its own. It also counts in an appliance of which it replaces
    only a part, since that would otherwise score full marks without the part.
    """
    pairs = []
    for appliance, declarations in appliances.items():
        twins = [configured_names(each, config) for each in declarations]
        for each, names in zip(declarations, twins, strict=True):
            if name == pragma_name(each.command, config):
                pairs.append((each.functionality, appliance))
            elif name in names and not all(twins):
                pairs += [(each.functionality, appliance), (each.functionality, name)]
    return pairs
