"""A temporary folder that is made when it is first needed."""

from __future__ import annotations

import os
from tempfile import TemporaryDirectory


class Scratch:
    def __init__(self) -> None:
        self._folder: TemporaryDirectory[str] | None = None
        self._path = ""

    @property
    def path(self) -> str:
        """With no symbolic link in it, so that programs all spell it in one way."""
        if not self._folder:
            self._folder = TemporaryDirectory(None, "falderal", ignore_cleanup_errors=True)
            self._path = os.path.realpath(self._folder.name)
        return self._path

    def remove(self) -> None:
        if self._folder:
            self._folder.cleanup()
            self._folder = None
