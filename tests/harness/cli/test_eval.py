"""`eval` on several implementations."""

import pytest

from tests.support import cli, configure, write

pytestmark = pytest.mark.usefixtures("project")


def evaluate(*patterns, **tables):
    configure(**{name: {"command": t} if isinstance(t, str) else t for name, t in tables.items()})
    return cli("eval", write("p", "a\nb"), *(f"--impl={name}" for name in patterns or tables))


def test_each_answer_is_shown_once_and_the_commonest_first():
    done = evaluate(up="tr a A", one="cat", bad="echo no; exit 1", two="cat", mute="true")
    assert done.out == (
        "one, two: output\n    a\n    b\n"
        "up: output\n    A\n    b\n"
        "bad: error\n    no\n"
        "mute: empty output\n"
    )
    assert done.status == 1


def test_the_status_is_zero_only_for_one_output():
    assert evaluate(one="cat", two="cat") == (0, "one, two: output\n    a\n    b\n", "")
    assert evaluate(one="false", two="false") == (1, "one, two: empty error\n", "")


def test_control_characters_are_escaped():
    assert "    \\x1b\\x0dx\n" in evaluate(one="cat", two=r"printf '\033\rx'").out


def test_a_glob_leaves_out_what_is_absent_but_a_name_does_not():
    tables = {"x1": "cat", "x2": "cat", "x3": {"command": "cat", "only_if": "false"}}
    done = evaluate("x?", **tables)
    assert (done.status, done.out) == (0, "x1, x2: output\n    a\n    b\n")
    assert "x3 is unavailable" in done.err
    assert evaluate("x1", "x3", **tables).status == 2
    assert evaluate("x[3]", **tables).status == 2


def test_the_functionality_is_the_first_that_all_serve():
    both = {"command": "cat", "functionality": ["G", "F"]}
    assert evaluate(both=both, one="cat").status == 0
    assert "share no functionality" in evaluate("one", "pixley", one="cat").err


def test_one_implementation_named_twice_is_one():
    assert evaluate("one", "one", one="cat") == (0, "a\nb\n", "")
