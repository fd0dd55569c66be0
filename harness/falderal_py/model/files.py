"""Write a file so that a reader finds the old content or the new, and never a part."""

from __future__ import annotations

import errno
import fcntl
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from falderal_py.model.errors import FalderalError


@contextmanager
def _writing(path: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise FalderalError(f"cannot write {path}: {error.strerror}") from None


def prepare(path: str) -> None:
    """Make the file's folder, and refuse now what could not be written after a long run."""
    with _writing(path):
        if os.path.isdir(path) or path.endswith(os.sep):
            raise OSError(errno.EISDIR, "it is a folder")
        folder = os.path.dirname(path) or "."
        with suppress(FileExistsError):
            os.makedirs(folder)
        if not os.path.isdir(folder):
            raise OSError(errno.ENOTDIR, f"{folder} is not a folder")
        if not os.access(path if os.path.exists(path) else folder, os.W_OK):
            raise OSError(errno.EACCES, "it is read-only")


def write_atomically(path: str, data: bytes) -> None:
    """A link is followed, and the file keeps its permissions."""
    import shutil

    prepare(path)
    with _writing(path):
        # A pipe or a device cannot be replaced; /dev/stdout may lead to a file, but is one too.
        if os.path.exists(path) and (not os.path.isfile(path) or path.startswith("/dev/std")):
            with open(path, "ab") as file:
                file.write(data)
            return
        target = os.path.realpath(path)
        draft = os.path.join(os.path.dirname(target), f".falderal-{os.urandom(6).hex()}")
        try:
            with open(draft, "xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            with suppress(FileNotFoundError):
                shutil.copymode(target, draft)
            os.replace(draft, target)
        finally:
            with suppress(FileNotFoundError):
                os.unlink(draft)


@contextmanager
def locked(folder: str) -> Iterator[None]:
    """Keep other processes out meanwhile. The folder is its own lock, so no file is left."""
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        with suppress(OSError):  # Some network file systems cannot lock a folder.
            fcntl.flock(descriptor, fcntl.LOCK_EX)
        yield
    finally:
        os.close(descriptor)
