"""A temporary folder that is made when it is first needed."""

from __future__ import annotations

import tempfile


class Scratch:
    def __init__(self) -> None:
        self._folder: tempfile.TemporaryDirectory[str] | None = None

    @property
    def path(self) -> str:
        if not self._folder:
            self._folder = tempfile.TemporaryDirectory(None, "falderal", ignore_cleanup_errors=True)
        return self._folder.name

    def remove(self) -> None:
        if self._folder:
            self._folder.cleanup()
            self._folder = None
