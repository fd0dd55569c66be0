"""Registers Pico's two implementations with the harness."""

_PICO = {
    "functionality": "Interpret Pico Program",
    "errors": "falderal_langs.errors:LanguageError",
    "reads_input": True,
}

IMPLEMENTATIONS = {
    "pico": {
        **_PICO,
        "python": "falderal_langs.pico.api:run",
        "repl": "falderal_langs.pico.api:Session",
    },
    "pico-meta": {
        **_PICO,
        "python": "falderal_langs.pico.api:run_meta",
        "repl": "falderal_langs.pico.api:MetaSession",
    },
}
