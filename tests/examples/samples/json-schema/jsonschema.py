"""A validator that knows `$ref` and two types."""

import os


class Draft202012Validator:
    def __init__(self, schema, registry):
        self.schema = registry.contents(schema["$ref"]) if "$ref" in schema else schema

    def is_valid(self, data):
        fault = os.environ["FAULT"]
        if isinstance(data, float) and data.is_integer() and fault != "no-whole-floats":
            data = int(data)
        wanted = {"integer": int, "string": str}[self.schema["type"]]
        return fault == "lenient" or isinstance(data, wanted)
