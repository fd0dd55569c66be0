"""Find the generator of a functionality, and draw programs from it."""

from __future__ import annotations

import tempfile
from collections.abc import Callable
from contextlib import suppress
from random import Random
from typing import TYPE_CHECKING, Any

from falderal_adapters.loading import load
from falderal_py.config.file import Config
from falderal_py.config.plugins import GENERATORS, load_plugins
from falderal_py.model.errors import FalderalError

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

# The function's name, and the folder to look for it in.
Generator = tuple[str, str | None]


class Spent(BaseException):
    """Ends `explore`. Not an Exception, which Hypothesis would take for a failure to shrink."""


def generators(config: Config) -> dict[str, Generator]:
    """By functionality."""
    found: dict[str, Generator] = {}
    for plugin in load_plugins(GENERATORS):
        found |= {name: (reference, None) for name, reference in plugin.entries.items()}
    return found | {name: (reference, config.root) for name, reference in config.generators.items()}


def sample(generator: Generator, seed: int, examples: int) -> list[str]:
    drawn: dict[str, None] = {}
    explore(generator, seed, examples, lambda body: bool(drawn.setdefault(body)))
    return list(drawn)


def explore(generator: Generator, seed: int, examples: int, wanted: Callable[[str], bool]) -> None:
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
    with tempfile.TemporaryDirectory() as home, suppress(NoSuchExample, Spent):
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
