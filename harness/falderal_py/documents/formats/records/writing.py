"""Write a new case as a file of one record. The caller must read it back."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping, Sequence
from typing import Any

from falderal_py.documents.formats import Example

# Only a template that is one plain field can be run backwards.
_ONE_FIELD = re.compile(r"\$\{([^.:{}]+)(:json)?\}")


def file_of(example: Example, settings: Mapping[str, Any], syntax: str) -> str:
    steps = settings.get("each", "" if syntax in ("toml", "jsonl") else "*").split(".")
    value = _nested(_record(example, settings), [step for step in steps if step])
    if syntax == "yaml":
        import yaml

        return yaml.safe_dump(value, allow_unicode=True, sort_keys=False)
    if syntax == "toml":
        import tomlkit

        return tomlkit.dumps(value)
    if syntax == "jsonl":
        return json.dumps(value[0] if isinstance(value, list) else value, ensure_ascii=False)
    return json.dumps(value, ensure_ascii=False, indent=2)


def _record(example: Example, settings: Mapping[str, Any]) -> dict[str, Any]:
    parts = {"body": example.body, "input": example.input, "output": example.output}
    record: dict[str, Any] = {}
    for part, text in {**parts, "error": example.error, **example.options}.items():
        if text is not None and (field := _ONE_FIELD.fullmatch(str(settings.get(part)))):
            try:
                record[field[1]] = json.loads(text) if field[2] else text
            except ValueError:
                raise ValueError(f"its {part} is not JSON") from None
    if example.error is not None and (flag := settings.get("error_if", "")).isidentifier():
        record.setdefault(flag, True)
    return record


def _nested(value: Any, steps: Sequence[str]) -> Any:
    for step in reversed(steps):
        value = [value] if step == "*" else {step: value}
    return value
