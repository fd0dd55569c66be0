import re
import shlex

import pytest

from falderal_adapters.command.variables import VARIABLES
from falderal_py.cli import help
from tests.support import cli, write


def test_the_top_level_leads_with_the_commands():
    shown = cli("--help").out
    assert max(shown.index(f"\n  {name} ") for name in help.COMMANDS) < shown.index("--cavalier")


@pytest.mark.parametrize("name", help.COMMANDS)
def test_each_command_has_an_example_that_uses_only_its_options(name):
    shown = cli(name, "--help").out
    examples = re.findall(rf"(?m)^  falderal-py {name}(.*)", shown)
    assert examples
    for flag in (word for each in examples for word in shlex.split(each) if word[0] == "-"):
        assert re.search(rf"(?m)^  (-\w, )?{flag}\b", shown)


def test_run_names_every_variable_and_the_values_of_its_options():
    shown = cli("run", "--help").out
    assert [name for name in VARIABLES if f"%({name})" not in shown] == []
    assert {"commonmark", "transcript", "whitespace", "bytes"} <= set(re.findall(r"\w+", shown))


@pytest.mark.usefixtures("project")
@pytest.mark.parametrize("keys", ['format = "xml"', 'format = "files"\nstdout_mask = "x"'])
def test_a_suite_that_cannot_be_expressed_points_to_the_recipes(keys):
    write("falderal.toml", f'[[suite]]\npaths = ["t"]\n{keys}')
    assert "examples/suites" in cli("run").err
