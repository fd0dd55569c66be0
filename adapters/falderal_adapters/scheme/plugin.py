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
    "scheme48": ["variadic", "notations"],
    "scm": ["rationals"],
    "sigscheme": ["bignums", "rationals", "inexact", "complex", "string-prefixes"],
    "tinyscheme": ["bignums", "rationals", "complex", "notations"],
    "s9": ["rationals", "complex", "notations", "interaction"],
    "elk": ["rationals", "complex", "notations", "interaction"],
}
# What puts a Scheme in its R5RS mode. The profiles leave it out, since users' own specs may rely
# on the extensions that it turns off.
_STANDARD_MODES: dict[str, dict[str, object]] = {
    "chez": {"setup": "(case-sensitive #f)"},
    "chicken": {"arguments": ["-i", "-s", "%(driver-file)"]},
    "gambit": {"arguments": ["-:s,f8,-8,d-,h524288", "%(driver-file)"]},
}

IMPLEMENTATIONS = {
    name: {
        "functionality": _FUNCTIONALITIES,
        "scheme": {"base": name, **_STANDARD_MODES.get(name, {})},
        "external": True,
        "lacks": lacks,
    }
    for name, lacks in _LACKS.items()
}
