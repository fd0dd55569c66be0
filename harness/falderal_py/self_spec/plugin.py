"""Registers the implementation, as any language's package would."""

IMPLEMENTATIONS = {
    "falderal": {
        "functionality": {
            "Read Falderal Document": {"python": "falderal_py.self_spec.api:read"},
            "Run Falderal Document": {"python": "falderal_py.self_spec.api:run"},
        },
        "errors": "falderal_py.model.errors:FalderalError",
    }
}
