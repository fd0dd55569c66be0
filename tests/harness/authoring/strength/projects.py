"""Small projects to run `strength` on."""

import json
from pathlib import Path
from textwrap import dedent

from tests.support import cases, cli, configure, spec, write


def python_project(source, *pairs, **keys):
    write("lang.py", dedent(source).lstrip("\n"))
    configure(lang={"python": "lang:run", **keys})
    spec(None, cases(*pairs))


def strength(*words, path="spec.md", impl="lang"):
    """What the command did, and the mutants in its JSON."""
    done = cli("strength", path, "--impl", impl, "--json", "out.json", "-j", 1, *words)
    assert Path("out.json").exists(), done
    return done, json.loads(Path("out.json").read_text())["mutants"]


def edit(mutant):
    return f"{mutant['original']} → {mutant['replacement']}"


def statuses(mutants):
    return {(each["line"], edit(each)): each["status"] for each in mutants}


def find(mutants, change):
    (found,) = [each for each in mutants if edit(each) == change]
    return found
