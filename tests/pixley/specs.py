"""The cases of a spec, for tests that run them on something other than a named implementation."""

import re
from pathlib import Path

SPEC = Path(__file__).parents[2] / "spec"


def cases(name):
    """Each (body, expected output) written in the spec itself."""
    blocks = re.findall(r"(?m)((?:^    \| .*\n)+)    = (.*)", (SPEC / name).read_text())
    return [(re.sub(r"(?m)^    \| ", "", body).rstrip(), expected) for body, expected in blocks]
