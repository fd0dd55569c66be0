"""Executable language specifications. The names in `__all__` are the whole Python API."""

from typing import TYPE_CHECKING

from falderal_adapters.outcome import Outcome
from falderal_py.model.case import Case, Expectation
from falderal_py.model.errors import FalderalError
from falderal_py.model.results import Result, Run

__version__ = "0.1.0"
__all__ = [
    "Case",
    "Expectation",
    "FalderalError",
    "Outcome",
    "Result",
    "Run",
    "load_cases",
    "read_results",
    "run",
    "write_report",
]

if TYPE_CHECKING:
    from falderal_py.api import load_cases, read_results, run, write_report
else:

    def __getattr__(name: str) -> object:
        """Lazily, since every pytest run and every command starts by importing this package."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from falderal_py import api

        return getattr(api, name)
