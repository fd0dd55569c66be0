"""What the harness needs to know about Regscheme, as plain data."""

_PORTABLE = {"python": "falderal_langs.regscheme.api:run_portable"}

IMPLEMENTATIONS = {
    "regscheme": {
        "functionality": {
            "Interpret Regscheme Program": {},
            "Interpret Scheme Program": _PORTABLE,
            "Interpret Pixley Program": _PORTABLE,
            "Interpret Pifxley Program": _PORTABLE,
        },
        "python": "falderal_langs.regscheme.api:run",
        "errors": "falderal_langs.errors:LanguageError",
        "lacks": ["inexact", "rationals", "bignums", "complex", "files"],
        "repl": "falderal_langs.regscheme.api:Session",
    },
}
