"""Reading a command well enough to say, before the run, that its program is missing."""

import os
import random
import shlex
import shutil
import sys

import pytest

from falderal_adapters.command.adapter import Shell
from falderal_adapters.command.command_line import literal, simple_commands
from falderal_adapters.worker import Worker
from tests.adapters.support import kinds, outcomes
from tests.support import write

pytestmark = pytest.mark.usefixtures("project")
PYTHON = f"{sys.executable} -S"


@pytest.mark.parametrize(
    "command", ["2>&1 cat", "<&0 cat", "X=1 cat", "f() { cat; }; f", "(cat)", "gone || cat"]
)
def test_what_the_shell_can_run_is_not_missing(command):
    assert Shell(command).missing() is None
    assert [outcome.text for outcome in outcomes(Shell(command), "a")] == ["a"]


@pytest.mark.parametrize("command", [f"{PYTHON} gone.py", f"{PYTHON} -m gone", "exit 1"])
@pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells what is left in a pipe")
def test_a_worker_that_never_reads_is_tried_once(command):
    assert kinds(Worker(f"echo >> starts; {command}", "F"), "a", "b") == ["unavailable"] * 2
    assert os.path.getsize("starts") == 1


@pytest.mark.skipif(not shutil.which("bash"), reason="needs bash")
def test_the_manuals_way_to_count_a_death_early_in_a_pipeline():
    write("i.sh", "echo 3; kill -SEGV $$")
    command = """bash -o pipefail -c 'sh i.sh "$1" | tr -d x' - %(test-body-file)"""
    assert kinds(Shell(command), "a") == ["crash"]


def test_quoted_words_are_read_back_and_no_text_breaks_the_reader():
    generator = random.Random(1)
    for _ in range(500):
        words = [
            "".join(generator.choices("a2 '\"\\|&;<>()$\n", k=generator.randrange(5)))
            for _ in range(3)
        ]
        [simple] = simple_commands(shlex.join(words))
        assert list(map(literal, simple.words)) == words
        for unquoted in simple_commands("".join(words)):
            assert all(literal(word) in (None, *shlex.split(word)[:1]) for word in unquoted.words)
