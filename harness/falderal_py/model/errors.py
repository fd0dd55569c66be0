"""Why a run cannot be made. The command line turns each of these into exit status 2."""

from __future__ import annotations

from falderal_adapters.keys import suggestion as suggestion


class FalderalError(Exception):
    """Bad usage, configuration or input. The message says where, and what to do."""
