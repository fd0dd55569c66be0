"""The bundled Schemes, for the harness's entry point. Each name is a table of profiles.toml."""

_FUNCTIONALITIES = [
    "Interpret Pixley Program",
    "Interpret Pifxley Program",
    "Interpret Scheme Program",
]

IMPLEMENTATIONS = {
    name: {"functionality": _FUNCTIONALITIES, "scheme": name, "external": True}
    for name in (
        "racket",
        "chez",
        "guile",
        "chicken",
        "gambit",
        "mit",
        "scheme48",
        "scm",
        "sigscheme",
        "tinyscheme",
        "s9",
        "elk",
    )
}
