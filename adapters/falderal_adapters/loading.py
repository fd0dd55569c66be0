"""Find a Python object by its `module:attribute` name."""

import importlib
import sys
from functools import reduce


def load(name: str, folder: str | None = None) -> object:
    """Import it, looking first in `folder`."""
    if folder and folder not in sys.path:
        sys.path.insert(0, folder)
        # Bytecode is stamped to the second, so it could hide a quick edit of the source.
        sys.dont_write_bytecode = True
    module, _, attribute = name.partition(":")
    return reduce(getattr, filter(None, attribute.split(".")), importlib.import_module(module))
