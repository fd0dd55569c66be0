"""Render a template with the package chevron."""

import json

import chevron  # type: ignore[import-untyped]


def render(body: str, input: str) -> str:
    given = json.loads(input)
    return str(chevron.render(body, given["data"], partials_dict=given["partials"]))
