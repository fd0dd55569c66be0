"""Executable language specifications. The names in `__all__` are the whole Python API."""

import importlib
from typing import TYPE_CHECKING

__version__ = "0.3.0"

# Each name is imported on first use, since every pytest run and every command imports this package.
_MODULES = {
    "falderal_py.api": ("load_cases", "read_results", "run", "write_report"),
    "falderal_py.model.case": ("Case", "Expectation"),
    "falderal_py.model.errors": ("FalderalError",),
    "falderal_py.model.problems": ("Remark",),
    "falderal_py.model.results": ("Result", "Run"),
    "falderal_py.comparisons": ("Comparison",),
    "falderal_py.documents.formats": ("Edit", "Example", "Format"),
    "falderal_py.documents.session": ("session",),
    "falderal_py.documents.source": ("Source",),
    "falderal_py.reports": ("Report",),
    "falderal_adapters.adapter": ("Adapter", "Context", "Request"),
    "falderal_adapters.keys": ("Key",),
    "falderal_adapters.kind": ("AdapterKind", "Definition"),
    "falderal_adapters.outcome": ("Outcome",),
}
__all__ = [
    "Adapter",
    "AdapterKind",
    "Case",
    "Comparison",
    "Context",
    "Definition",
    "Edit",
    "Example",
    "Expectation",
    "FalderalError",
    "Format",
    "Key",
    "Outcome",
    "Remark",
    "Report",
    "Request",
    "Result",
    "Run",
    "Source",
    "load_cases",
    "read_results",
    "run",
    "session",
    "write_report",
]

if TYPE_CHECKING:
    from falderal_adapters.adapter import Adapter, Context, Request
    from falderal_adapters.keys import Key
    from falderal_adapters.kind import AdapterKind, Definition
    from falderal_adapters.outcome import Outcome
    from falderal_py.api import load_cases, read_results, run, write_report
    from falderal_py.comparisons import Comparison
    from falderal_py.documents.formats import Edit, Example, Format
    from falderal_py.documents.session import session
    from falderal_py.documents.source import Source
    from falderal_py.model.case import Case, Expectation
    from falderal_py.model.errors import FalderalError
    from falderal_py.model.problems import Remark
    from falderal_py.model.results import Result, Run
    from falderal_py.reports import Report
else:

    def __getattr__(name: str) -> object:
        for module, names in _MODULES.items():
            if name in names:
                return getattr(importlib.import_module(module), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
