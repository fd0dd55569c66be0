"""A case's body is the document `doc.md`, and its input is `other.md`, for that to include."""

from __future__ import annotations

import json
import tempfile
from collections.abc import Iterator
from contextlib import chdir, contextmanager
from pathlib import Path

from falderal_py.config.file import Config
from falderal_py.model.case import Case
from falderal_py.running.corpus import Corpus, read_corpus
from falderal_py.running.engine import Options, run_plan
from falderal_py.running.plan import Selection, make_plan


def read(body: str, input: str) -> str:
    """A line for each warning, then one for each case."""
    with _corpus(body, input) as corpus:
        warnings = [f"{path}:{remark.line}: warning" for path, remark in corpus.warnings]
        return "\n".join([*warnings, *map(_describe, corpus.cases)]) or "nothing"


def run(body: str, input: str) -> str:
    """The status of each result."""
    with _corpus(body, input) as corpus:
        results = run_plan(make_plan(corpus, Selection()), Options(versions=False)).results
        return " ".join(result.status for result in results)


@contextmanager
def _corpus(body: str, input: str) -> Iterator[Corpus]:
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        Path("doc.md").write_text(body, "utf-8")
        Path("other.md").write_text(input, "utf-8")
        yield read_corpus(["doc.md"], Config(folder)).checked()


def _describe(case: Case) -> str:
    parts = {"body": case.body, "input": case.input, case.expectation.kind: case.expectation.text}
    told = (f"{name} {json.dumps(text)}" for name, text in parts.items() if text is not None)
    return f"{case.location}: {case.functionality}: {', '.join(told)}"
