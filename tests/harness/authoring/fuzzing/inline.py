"""An adapter kind that runs an expression of `body` in this process, which is far cheaper."""

import re

from falderal_adapters.adapter import Adapter
from falderal_adapters.kind import AdapterKind
from falderal_adapters.outcome import Outcome, tidy
from tests.support import configure


class Inline(Adapter):
    def __init__(self, definition):
        self._code = compile(definition.value, "inline", "eval")

    def run(self, request, context):
        body = request.body
        # No example of the tests has both signs.
        names = {
            "body": body,
            "re": re,
            "Outcome": Outcome,
            "both": bool(re.search(r"\+.*\*", body)),
        }
        answer = eval(self._code, names)
        return (
            answer
            if isinstance(answer, Outcome)
            else Outcome("output", tidy(answer), stdout=answer)
        )


KIND = AdapterKind(Inline)


def configure_inline(more="", **expressions):
    with open(
        configure(**{name: {"inline": text} for name, text in expressions.items()}), "a"
    ) as file:
        file.write(f'[adapter]\ninline = "tests.harness.authoring.fuzzing.inline:KIND"\n{more}')
