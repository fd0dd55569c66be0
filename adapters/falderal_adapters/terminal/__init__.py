"""Drive a `command` that has a `prompt` as a REPL, on a pseudo-terminal."""

from falderal_adapters.keys import PATTERN, TEXT, Key

_PATTERN_OR_NONE = Key(
    lambda value: value == "" or PATTERN.accepts(value), f'{PATTERN.wanted}, or "" for none'
)

# The keys that this adds to the kind `command`.
KEYS = {
    "prompt": TEXT,
    "continuation": TEXT,
    "prompt_pattern": PATTERN,
    "error_pattern": _PATTERN_OR_NONE,
}
