"""The reference has one row for each key, variable and flag that the code's tables have."""

import importlib

import pytest

from falderal_adapters.command.variables import VARIABLES
from falderal_py.cli import help
from falderal_py.comparisons import COMPARISONS
from falderal_py.config import file, implementation_table, suite_table
from falderal_py.documents.formats import FORMATS
from falderal_py.documents.formats.comments import rules
from falderal_py.documents.formats.records import templates
from falderal_py.documents.options import OPTIONS
from falderal_py.model.extensions import Extensions
from falderal_py.model.problems import RULES
from falderal_py.pytest_plugin import options
from tests.manual import listed

pytestmark = pytest.mark.usefixtures("project")
CONFIGURATION, COMMANDS = "docs/configuration.md", "docs/commands.md"
CASES, SHOWING = (COMMANDS, "Choosing cases"), (COMMANDS, "Showing results")
# The sections that hold a command's flags, if that is not only the one with its name.
SECTIONS = {
    "run": [CASES, SHOWING, (COMMANDS, "run")],
    "report": [SHOWING, (COMMANDS, "report")],
    "list": [CASES],
    "impls": [(COMMANDS, "list, impls")],
    "lint": [CASES, (COMMANDS, "lint")],
    "eval": [(COMMANDS, "eval, repl")],
    "repl": [(COMMANDS, "eval, repl")],
    "strength": [CASES, ("docs/strength.md", None)],
    "fuzz": [CASES, ("docs/fuzzing.md", None)],
    "legacy": [("docs/upgrading.md", None)],
}


def installed(point):
    return {name: Extensions().find(point, name) for name in Extensions().names(point)}


def assert_rows(names, page, heading, title="Key"):
    assert sorted(listed(page, heading, title)) == sorted(set(names))


def test_the_tables_of_the_configuration():
    rows = listed(CONFIGURATION, "Tables", "Table")
    assert sorted(row.strip("[]").removesuffix(".NAME") for row in rows) == sorted(file._KEYS)


def test_the_keys_of_an_implementation():
    keys = ["functionality", *implementation_table._GENERAL_KEYS]
    for name, kind in installed(implementation_table.ADAPTER_KINDS).items():
        keys += [name, *kind.keys, *kind.standalone_keys]
    assert_rows(keys, CONFIGURATION, "Implementations")


def test_the_keys_of_a_suite_and_the_options_of_a_case():
    assert_rows(suite_table._KEYS, CONFIGURATION, "Suites")
    assert_rows(OPTIONS, CONFIGURATION, "Options of a case")


@pytest.mark.parametrize("name", sorted(set(installed(FORMATS)) - {"falderal"}))
def test_the_keys_of_a_format(name):
    keys = set(installed(FORMATS)[name].keys)
    if name == "transcript":
        assert_rows(keys, "docs/transcripts.md", "Keys")
    else:
        shared = set(templates.KEYS) if name == "blocks" else set()
        assert_rows(keys - shared, "docs/formats.md", f"`{name}`")


def test_the_keys_of_a_comment_s_rule():
    assert_rows(set(rules._KEYS) - set(OPTIONS), "docs/formats.md", "Rules")


def test_comparisons_variables_and_rules_of_lint():
    assert_rows(installed(COMPARISONS), CONFIGURATION, "Comparisons", "Name")
    assert_rows(map("%({})".format, VARIABLES), "docs/adapters.md", "Shell commands", "Variable")
    assert_rows(RULES, COMMANDS, "lint", "Rule")


def flags(command):
    parser = help.command_parser("run")
    importlib.import_module(f"falderal_py.cli.commands.{command}_command").add_arguments(parser)
    found = {flag for action in parser._actions for flag in action.option_strings}
    return found - {"-h", "--help", "--version"}


@pytest.mark.parametrize("command", [*help.COMMANDS, "legacy"])
def test_the_flags_of_a_command(command):
    sections = SECTIONS.get(command, [(COMMANDS, command)])
    rows = [flag for section in sections for flag in listed(*section, "Flag")]
    assert {flag: rows.count(flag) for flag in flags(command) if rows.count(flag) != 1} == {}


def test_every_flag_in_the_reference_exists():
    pages = {page for sections in SECTIONS.values() for page, _ in sections}
    rows = {flag for page in pages for flag in listed(page, None, "Flag")}
    assert rows == set().union(*map(flags, [*help.COMMANDS, "legacy"]))


def test_the_flags_of_pytest():
    class Parser(list):
        def getgroup(self, *_):
            return self

        def addoption(self, flag, **_):
            self.append(flag)

    options.add_options(parser := Parser())
    assert_rows(parser, "docs/pytest.md", "Flags", "Flags")
