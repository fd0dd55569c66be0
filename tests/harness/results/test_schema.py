"""What we write fits the published schema."""

import json
from importlib.resources import files
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator

from falderal_py import Case, Expectation, Outcome, read_results
from falderal_py.model.results import STATUSES, Column, Mismatch
from falderal_py.results.fields import LEFT_OUT
from tests.support import ROOT, block, cli, configure, spec, write

SCHEMA = json.loads((files("falderal_py.results") / "results.schema.json").read_text())


def closed(schema):
    """The published schema allows later keys. Ours must all be described."""
    if not isinstance(schema, dict):
        return schema
    inner = {key: closed(value) for key, value in schema.items()}
    return inner | {"additionalProperties": False} if "properties" in schema else inner


def faults(data):
    return [error.message for error in Draft202012Validator(closed(SCHEMA)).iter_errors(data)]


@pytest.fixture
def written(project):
    configure(sh={"command": "sh", "lacks": ["floats"]}, gone={"command": "x", "only_if": "false"})
    write("first.sh", "x=1")
    spec(
        None,
        block("| echo a", "= a"),
        block("| echo a; echo b >&2; exit 3", "= b"),
        block("| kill -9 $$", "+ input", "= b"),
        "```falderal status=3 name=N prelude=first.sh compare_errors=exact\n",
        "| echo $x; exit 3\n= 1\n? 2\n```\n",
        "```falderal tags=floats args=-x\n| echo 0.5\n= 0.5\n```\n",
    )
    cli("run", "spec.md", "--shard", "1/1", "--json", "results.json")
    return json.loads(Path("results.json").read_text())


def test_a_run_fits_and_reads_back_whole(written):
    Draft202012Validator.check_schema(SCHEMA)
    statuses = {result["status"] for result in written["results"]}
    assert statuses == {"pass", "fail", "crash", "skip", "unavailable"}
    assert faults(written) == []
    cli("report", "results.json", "--json", "again.json")
    assert json.loads(Path("again.json").read_text()) == written | {"shard": None}
    assert read_results("results.json").results[2].actual.stdout == "a\n"


def test_a_damaged_file_does_not_fit(written):
    written["results"][0]["status"] = "fine"
    del written["cases"][0]["body"]
    assert len(faults(written)) == 2


def test_format_1_fits():
    assert faults(json.loads((ROOT / "tests/release/stored/0.1.0/results.json").read_text())) == []


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("case", Case),
        ("expectation", Expectation),
        ("outcome", Outcome),
        ("mismatch", Mismatch),
        ("implementation", Column),
    ],
)
def test_every_field_is_described(name, value):
    stored = set(value._fields) - LEFT_OUT.get(value, set())
    assert set(SCHEMA["$defs"][name]["properties"]) == stored


def test_every_status_is_described():
    assert SCHEMA["$defs"]["result"]["properties"]["status"]["enum"] == list(STATUSES)
