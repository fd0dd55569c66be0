"""What the harness needs to know about PLES, as plain data."""

_ERRORS = "falderal_langs.errors:LanguageError"

IMPLEMENTATIONS = {
    "ples": {
        "functionality": "Interpret PLES Program",
        "python": "falderal_langs.ples.api:run",
        "errors": _ERRORS,
        "repl": "falderal_langs.ples.api:Session",
    },
    "ales": {
        "functionality": "Interpret PLES Program",
        "python": "falderal_langs.ples.api:run_ales",
        "errors": _ERRORS,
        "repl": "falderal_langs.ples.api:AlesSession",
    },
    "pixley-on-ales": {
        "functionality": "Interpret Pixley Program",
        "python": "falderal_langs.ples.api:run_pixley",
        "errors": _ERRORS,
    },
}

GENERATORS = {"Interpret PLES Program": "falderal_langs.ples.generator:programs"}
