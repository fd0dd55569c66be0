"""Print what the falderal-py on the path makes of each project in a folder, as JSON.

It runs under every release, so it uses only the public interface of the first.
"""

import io
import json
import os
import sys
import warnings
from contextlib import redirect_stderr, redirect_stdout

import falderal_py
from falderal_py.cli import main


def read(name):
    paths = ["doc.md"] if os.path.exists("doc.md") else []
    try:
        if name.startswith("configuration"):
            results = falderal_py.run(*paths).results
            cases = {each.id: each.status for each in results if each.status == "pass"}
        else:
            cases = {case.id: case.body for case in falderal_py.load_cases(*paths)}
    except falderal_py.FalderalError as error:
        return {"refused": str(error)}
    # Only a sample is linted, since that takes most of the time.
    is_linted = falderal_py.__version__ != "0.1.0" and name.endswith(("0", "5"))
    status = main(["lint", "--accept=unimplemented", *paths]) if is_linted else None
    return {"cases": cases, "lint": status}


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    found = {"from": falderal_py.__file__}
    with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
        for folder in os.scandir(sys.argv[1]):
            os.chdir(folder.path)
            found[folder.name] = read(folder.name)
    json.dump(found, sys.stdout)
