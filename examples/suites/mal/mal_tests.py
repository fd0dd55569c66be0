"""Read mal's tests: a form, then a `;/` pattern for each printed line, then a `;=>` value."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from falderal_py import Comparison, Example, Format, Key, Remark, Source, session

TEST = re.compile(
    r"""(?mx)
      ^(?P<form> (?!;) .*\S.* ) (?P<printed> (?:\n;/.*)* ) (?: \n;=> (?P<value> .* ) )?
    | ^;>>>\  (?: .*\bsoft\ *=\ * (?P<soft> True|False ) )?
    | ^(?P<stray> ;(?!;) )
    """
)


def read(source: Source, settings: Mapping[str, Any]) -> Iterator[Example | Remark]:
    text, entries, soft = "\n".join(source.lines()), [], False
    for test in TEST.finditer(text):
        line = text.count("\n", 0, test.start()) + 1
        if test["stray"]:
            yield Remark(line, "this is no comment, and follows no form")
        elif test["soft"]:
            soft = test["soft"] == "True" and not settings.get("hard")
        elif test["form"]:
            value = [re.escape(test["value"])] if test["value"] else []
            pattern = "\n".join(test["printed"].split("\n;/")[1:] + value)
            options = {"compare": "any"} if soft or not pattern else {}
            last = line + test[0].count("\n")
            entries.append(Example(line, last, test["form"], output=pattern, options=options))
    if entries:
        yield session(entries, options={"args": [Path(source.path).stem]})


def matches(pattern: str, answer: str) -> bool:
    """The runner looks for the pattern at the start of any line, and lets anything follow."""
    return bool(re.search(f"\n{pattern}", f"\n{answer}".removesuffix("\n"), re.DOTALL))


HARD = Key(lambda value: isinstance(value, bool), "true or false")
FORMAT = Format(read, keys={"hard": HARD}, untrimmed=True)
COMPARISON = Comparison(matches, label="as a pattern", pattern=True, untrimmed=True)
