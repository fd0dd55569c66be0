"""Find the generator of a functionality, and draw programs from it."""

from __future__ import annotations

import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import count
from random import Random
from typing import TYPE_CHECKING, Any

from falderal_adapters.loading import load
from falderal_py.authoring.fuzzing.reducer import MAX_TRIES
from falderal_py.config.file import Config
from falderal_py.config.plugins import GENERATORS, load_plugins
from falderal_py.model.case import Case
from falderal_py.model.errors import FalderalError

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

# The function's name, and the folder to look for it in.
Generator = tuple[str, str | None]
_BATCH = 100


def generators(config: Config) -> dict[str, Generator]:
    """By functionality."""
    found: dict[str, Generator] = {}
    for plugin in load_plugins(GENERATORS):
        found |= {name: (reference, None) for name, reference in plugin.entries.items()}
    return found | {name: (reference, config.root) for name, reference in config.generators.items()}


class GeneratedPrograms:
    """Iterate to get copies of `case` with the generator's bodies, until it gives nothing new."""

    def __init__(self, generator: Generator, case: Case, seed: int) -> None:
        self._generator, self._case, self._seed = generator, case, seed
        self._batch_seed = ""
        self._seen: set[str] = set()

    def __iter__(self) -> Iterator[Case]:
        for number in count():
            self._batch_seed = f"{self._seed} {number}"
            drawn = sample(self._generator, self._batch_seed, _BATCH)
            if not (bodies := [body for body in drawn if body not in self._seen]):
                return
            for body in bodies:
                self._seen.add(body)
                yield self._case._replace(body=body)

    def shrink(self, body: str, holds: Callable[[str], bool]) -> None:
        """Draw its batch again, for Hypothesis to shrink it. A cut could leave the language."""
        verdicts = dict.fromkeys(self._seen, False) | {body: True}

        def wanted(text: str) -> bool:
            if text not in verdicts:
                verdicts[text] = len(verdicts) < len(self._seen) + MAX_TRIES and holds(text)
            return verdicts[text]

        _explore(self._generator, self._batch_seed, _BATCH, wanted)


def sample(generator: Generator, seed: int | str, examples: int) -> list[str]:
    drawn: dict[str, None] = {}
    _explore(generator, seed, examples, lambda body: bool(drawn.setdefault(body)))
    return list(drawn)


def _explore(
    generator: Generator, seed: int | str, examples: int, wanted: Callable[[str], bool]
) -> None:
    """Show programs to `wanted`. Once it accepts one, show it smaller and smaller ones."""
    import hypothesis
    from hypothesis.configuration import set_hypothesis_home_dir
    from hypothesis.errors import NoSuchExample

    settings = hypothesis.settings(
        hypothesis.settings.get_profile("default"),
        max_examples=examples,
        database=None,
        deadline=None,
        derandomize=False,
        phases=[hypothesis.Phase.generate, hypothesis.Phase.shrink],
        suppress_health_check=list(hypothesis.HealthCheck),
        verbosity=hypothesis.Verbosity.quiet,
    )
    with tempfile.TemporaryDirectory() as home, suppress(NoSuchExample):
        set_hypothesis_home_dir(home)  # Or it would leave a cache in the user's folder.
        try:
            programs = _strategy(*generator).map(_as_text)
            hypothesis.find(programs, wanted, settings=settings, random=Random(seed))
        except (FalderalError, OSError, NoSuchExample):
            raise
        except Exception as error:
            raise FalderalError(f"the generator {generator[0]} failed: {error!r}") from None
        finally:
            set_hypothesis_home_dir(None)


def _strategy(reference: str, folder: str | None) -> SearchStrategy[Any]:
    from hypothesis.strategies import SearchStrategy

    made: Any = load(reference, folder)
    strategy = made if isinstance(made, SearchStrategy) else made()
    if not isinstance(strategy, SearchStrategy):
        raise FalderalError(f"the generator {reference} must give a Hypothesis strategy")
    return strategy


def _as_text(body: object) -> str:
    if not isinstance(body, str):
        raise FalderalError(f"a generator must give programs as text, not {body!r:.60}")
    return body
