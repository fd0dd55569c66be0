"""Reads the microcode and the prelude. Only a start that finds no image imports this."""

from importlib.resources import files

from falderal_langs.regscheme.assembler import assemble
from falderal_langs.regscheme.program import Microcode

_PACKAGE = files("falderal_langs.regscheme")
_PRELUDE = ("core", "lists", "integers", "text", "vectors", "control", "ports", "exports")


def microcode() -> Microcode:
    paths = (path for path in (_PACKAGE / "microcode").iterdir() if path.name.endswith(".mc"))
    return assemble((path.name, path.read_text("utf-8")) for path in sorted(paths, key=str))


def prelude() -> str:
    return "".join((_PACKAGE / "prelude" / f"{part}.scm").read_text("utf-8") for part in _PRELUDE)
