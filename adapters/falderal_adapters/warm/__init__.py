"""Fork each case of a Python command from one interpreter that has already started."""


class CannotWarm(Exception):
    """The command must start afresh for each case. The message says why."""
