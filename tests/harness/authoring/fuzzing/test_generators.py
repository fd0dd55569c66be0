"""`fuzz` with a generator."""

import os

import pytest

from tests.harness.authoring.fuzzing.inline import configure_inline
from tests.support import cli, configure, run, spec, write

pytestmark = pytest.mark.usefixtures("project")


def fuzzable(generator="st.text('abz', max_size=8)", inline=False, **commands):
    if inline:
        configure_inline(**commands)
    else:
        configure(**{name: {"command": command} for name, command in commands.items()})
    module = f"gen_{len(os.getcwd())}_{abs(hash(os.getcwd()))}"
    write(
        f"{module}.py", f"from hypothesis import strategies as st\ndef make(): return {generator}"
    )
    with open("falderal.toml", "a") as file:
        file.write(f'[generator]\nF = "{module}:make"\n')
    return ["fuzz", *(word for name in commands for word in ("--impl", name)), "--seed", 1]


@pytest.fixture(autouse=True)
def _keep_imports(monkeypatch):
    """A generator is loaded into this process, from the project's folder."""
    monkeypatch.syspath_prepend("nowhere")
    monkeypatch.setattr("sys.dont_write_bytecode", False)


def test_fuzz_shrinks_a_disagreement_into_a_block_that_catches_the_odd_one_out():
    command = fuzzable(inline=True, odd="body.replace('z', 'y')", one="body", two="body")
    done = cli(*command)
    assert (done.status, done.out) == (1, "\n    | z\n    = z\n")
    assert cli(*command) == done
    assert run(spec(None, done.out))[1] == ["fail", "pass", "pass"]
    assert not os.path.exists(".hypothesis")


def test_fuzz_passes_implementations_that_agree_or_only_word_errors_differently():
    done = cli(
        *fuzzable(one="grep -v z || exit 1", two="grep -v z || { echo no; exit 2; }"),
        "--examples",
        20,
    )
    assert done.status == 0
    assert done.out.startswith("No disagreement in")


def test_a_generator_shrinks_within_its_language():
    language = "st.text('abz', max_size=4).map('begin {} end'.format)"
    done = cli(*fuzzable(language, inline=True, one="body", odd="body.replace('z', '!')"))
    assert done.out == "\n    | begin z end\n    = begin z end\n"


def test_a_command_can_meet_a_generator():
    done = cli(*fuzzable("st.just('a')", one="cat"), "--command", "echo")
    assert done.status == 1
    assert 'Fuzzing "F" on one, echo' in done.err


def test_fuzz_counts_a_crash_as_a_disagreement():
    done = cli(*fuzzable(one="cat", two="grep -q z && kill -9 $$; false"))
    assert done.status == 1


@pytest.mark.parametrize(
    ("generator", "command", "message"),
    [
        ("st.integers()", "cat", "programs as text"),
        ("1 / 0", "cat", "ZeroDivisionError"),
        ("st.nothing()", "cat", "failed"),
        ("st.just('a')", "kill -9 $$", "nothing was compared"),
        ("st.just('a')", "gone", "unavailable"),
        ("st.just('a')", "cat | gone", "nothing was compared"),
    ],
)
def test_fuzz_never_passes_without_comparing(generator, command, message):
    done = cli(*fuzzable(generator, one=command, two=command))
    assert done.status == 2
    assert message in done.err


def test_fuzz_needs_two_implementations_of_one_functionality_with_a_generator():
    assert "two or more" in cli("fuzz", "--impl", "pixley").err
    assert "share no functionality" in cli("fuzz", "--impl", "pixley", "--impl", "peg").err
    assert "[generator]" in cli("fuzz", "--impl", "pico", "--impl", "pico-meta").err
