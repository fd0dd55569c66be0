"""Files that hold one S-expression. Every error here names its file."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from falderal_langs.errors import LanguageError
from falderal_langs.pixley.expressions import Expression
from falderal_langs.pixley.syntax import PIFXLEY, PIXLEY, parse
from falderal_langs.pixley.values import Value, datum
from falderal_langs.sexp import Node, read_one


@contextmanager
def blaming(path: Path) -> Iterator[None]:
    try:
        yield
    except LanguageError as error:
        raise LanguageError(f"{path}: {error}") from None


def read_text(path: Path) -> str:
    with blaming(path):
        try:
            return path.read_text(encoding="utf-8-sig")
        except OSError as error:
            raise LanguageError(error.strerror or str(error)) from None
        except UnicodeDecodeError as error:
            line = error.object.count(b"\n", 0, error.start) + 1
            raise LanguageError(f"line {line}: this is not UTF-8; save the file as UTF-8") from None


def read_node(path: Path) -> Node:
    text = read_text(path)
    with blaming(path):
        return read_one(text)


def read_datum(path: Path) -> Value:
    node = read_node(path)
    with blaming(path):
        return datum(node)


def read_expression(path: Path) -> Expression:
    """A `.pifx` file is Pifxley; any other is Pixley."""
    node = read_node(path)
    with blaming(path):
        return parse(node, PIFXLEY if path.suffix == ".pifx" else PIXLEY, path.name)
