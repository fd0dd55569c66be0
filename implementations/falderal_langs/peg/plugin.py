"""What the harness needs to know about Peg."""

IMPLEMENTATIONS = {
    "peg": {
        "functionality": "Interpret Peg Program",
        "python": "falderal_langs.peg.api:run",
        "errors": "falderal_langs.errors:LanguageError",
        "repl": "falderal_langs.peg.api:Session",
        "reads_input": True,
    },
}
