"""The temporary files that carry one case to a command, and its output back."""

from __future__ import annotations

import os
import re
from contextlib import suppress

from falderal_adapters.outcome import decode, encode
from falderal_adapters.process import MAX_OUTPUT
from falderal_adapters.process.scratch import Scratch


class CaseFiles:
    """Files named "body", "input" and "output", as far as an answer can tell.

    Their real names are new for each case, since some implementations cache by name and time
    stamp. `anonymise` takes the folder and the new part out of what the command prints.
    """

    def __init__(self, scratch: Scratch, cwd: str | None) -> None:
        self._scratch, self._cwd = scratch, cwd
        self._prefix = f"tmp{os.urandom(6).hex()}"
        self._paths: dict[str, str] = {}

    def store(self, name: str, text: str) -> str:
        path = self._paths[name] = os.path.join(self._scratch.path, self._prefix + name)
        with open(path, "wb") as file:
            file.write(encode(text))
        return path

    def output(self) -> str | None:
        """The content of the output file, if the command was given one."""
        if "output" not in self._paths:
            return None
        try:
            with open(self._paths["output"], "rb") as file:
                content = file.read(MAX_OUTPUT + 1)
        except OSError as error:
            raise OSError(f"its output file cannot be read: {error.strerror}") from None
        if len(content) > MAX_OUTPUT:
            raise OSError(f"wrote more than {MAX_OUTPUT >> 20} MiB to its output file")
        return self.anonymise(decode(content))

    def anonymise(self, text: str) -> str:
        if not self._paths:
            return text
        folder = self._scratch.path
        if os.path.basename(folder) in text:
            spellings = {folder, os.path.relpath(folder, self._cwd or ".")}
            for spelling in sorted(spellings, key=len, reverse=True):
                text = text.replace(f"{spelling}/", "").replace(spelling, ".")
        if self._prefix in text.lower():  # A module's name may be the file's, in capitals.
            text = re.sub(self._prefix, "", text, flags=re.IGNORECASE)
        return text

    def close(self) -> None:
        for path in self._paths.values():
            with suppress(OSError):
                os.unlink(path)
