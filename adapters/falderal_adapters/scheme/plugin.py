"""The bundled Schemes, for the harness's entry point. Each name is a table of profiles.toml."""

_FUNCTIONALITIES = [
    "Interpret Pixley Program",
    "Interpret Pifxley Program",
    "Interpret Scheme Program",
]
# The optional parts of R5RS that each Scheme does not claim, as tags of the Scheme spec.
_LACKS: dict[str, list[str]] = {
    "racket": [],
    "chez": [],
    "guile": [],
    "chicken": [],
    "gambit": [],
    "mit": [],
    "scheme48": ["variadic"],
    "scm": ["rationals"],
    "sigscheme": ["bignums", "rationals", "inexact", "complex"],
    "tinyscheme": ["bignums", "rationals", "complex"],
    "s9": ["rationals", "complex", "interaction"],
    "elk": ["rationals", "complex", "interaction"],
}

IMPLEMENTATIONS = {
    name: {"functionality": _FUNCTIONALITIES, "scheme": name, "external": True, "lacks": lacks}
    for name, lacks in _LACKS.items()
}
