"""`python -m falderal_py` is `falderal-py`."""

from falderal_py.cli import script

raise SystemExit(script())
