"""Read a text in some format, or configure a suite."""

import json

from falderal_py.documents.finding.format_choice import Overrides, Readings
from falderal_py.documents.loader import Loader
from falderal_py.documents.source import Source
from tests.support import write


def read(text, format=None, path="doc.md"):
    return Loader(".", Readings(overrides=Overrides(format))).parse(path, Source(text))


def problems(document):
    return [str(problem) for problem in document.problems]


def fence(info, *lines, marker="```", margin=""):
    return "".join(f"{margin}{line}\n" for line in (marker + info, *lines, marker))


def suites(*tables, command=None, more=""):
    """Each table is a [[suite]] of the functionality F, which `command` implements."""
    text = "".join(
        "[[suite]]\n" + "".join(f"{key} = {json.dumps(value)}\n" for key, value in table.items())
        for table in ({"functionality": "F", **table} for table in tables)
    )
    text += more + "\n"
    if command:
        text += f'[impl.it]\nfunctionality = "F"\ncommand = {json.dumps(command)}\n'
    write("falderal.toml", text)
