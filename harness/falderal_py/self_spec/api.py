"""A case's body is the document `doc.md`, and its input is `other.md`, for that to include."""

from __future__ import annotations

import json
import tempfile
from collections.abc import Iterator
from contextlib import chdir, contextmanager
from pathlib import Path

from falderal_py.config.file import Config
from falderal_py.model.case import Case
from falderal_py.planning.corpus import Corpus, read_corpus
from falderal_py.planning.plan import make_plan
from falderal_py.planning.selection import Selection
from falderal_py.running.batch import run_plan
from falderal_py.running.engine import RunSettings


def read(body: str, input: str) -> str:
    """A line for each warning, then one for each case."""
    with _corpus(body, input) as corpus:
        warnings = [f"{path}:{remark.line}: warning" for path, remark in corpus.warnings]
        return "\n".join([*warnings, *map(_describe, corpus.cases)]) or "nothing"


def run(body: str, input: str) -> str:
    """The status of each result."""
    with _corpus(body, input) as corpus:
        results = run_plan(make_plan(corpus, Selection()), RunSettings(versions=False)).results
        return " ".join(result.status for result in results)


@contextmanager
def _corpus(body: str, input: str) -> Iterator[Corpus]:
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        Path("doc.md").write_text(body, "utf-8")
        Path("other.md").write_text(input, "utf-8")
        yield read_corpus(["doc.md"], Config(folder)).checked()


def _describe(case: Case) -> str:
    expected = case.expectation
    parts = {"body": case.body, "input": case.input, "output": expected.output}
    parts |= {
        expected.kind: expected.text,
        "name": case.name or None,
        "tags": ",".join(case.tags) or None,
    }
    told = (f"{name} {json.dumps(text)}" for name, text in parts.items() if text is not None)
    return f"{case.location}: {case.functionality}: {', '.join(told)}"
