"""Validate with the package jsonschema. The suite's remote schemas are read from remotes/."""

import json
from pathlib import Path
from typing import Any

from jsonschema import Draft202012Validator  # type: ignore[import-untyped]
from referencing import Registry, Resource
from referencing.jsonschema import DRAFT202012

REMOTES = Path(__file__).parent / "remotes"
# The suite names them by this address, but nothing is fetched.
REGISTRY: Registry[Any] = Registry().with_resources(
    (
        f"http://localhost:1234/{path.relative_to(REMOTES)}",
        Resource.from_contents(json.loads(path.read_bytes()), DRAFT202012),
    )
    for path in REMOTES.rglob("*.json")
)


def validate(body: str, input: str) -> str:
    validator = Draft202012Validator(json.loads(body), registry=REGISTRY)
    return json.dumps(validator.is_valid(json.loads(input)))
