"""Drive a `command` that has a `prompt` as a REPL, on a pseudo-terminal."""

from falderal_adapters.keys import PATTERN, TEXT

# The keys that this adds to the kind `command`.
KEYS = {"prompt": TEXT, "continuation": TEXT, "prompt_pattern": PATTERN, "error_pattern": PATTERN}
