"""The short cuts (reach, patching, a warm process) must not change any verdict."""

import random
import shutil
import sys
from importlib import import_module
from pathlib import Path

import pytest

from falderal_py.authoring.strength.mutants import SourceFile, mutants_of
from falderal_py.model.extensions import Extensions
from tests.harness.authoring.strength.projects import find, python_project, strength
from tests.support import ROOT, cases, cli, configure, spec, write

pytestmark = pytest.mark.usefixtures("project")

AWKWARD = '''\
"""Tables, closures, caches, defaults and methods: all that a patch could miss."""
import functools, operator

BASE = 10
OPERATORS = {"+": operator.add, "-": lambda a, b: a - b, "é": lambda a, b: a * b}

def adder(amount):
    def add(number): return number + amount
    return add

UNARY = {"inc": adder(1)}

@functools.cache
def squares():
    return [n * n for n in range(5)]

def key(name):
    return name + "!"

NAMES = {key("one"): 1}

class Base:
    def push(self, value):
        self.items.append(value)

class Stack(Base):
    def __init__(self):
        self.items = []; self.__pushes = 0

    def push(self, value, scale=1):
        self.__pushes += 1
        super().push(value * scale)

    @property
    def top(self):
        return self.items[-1] if self.items else self.__pushes

def run(body, input):
    stack = Stack()
    for word in body.split():
        if word in OPERATORS:
            right = stack.items.pop()
            stack.push(OPERATORS[word](stack.items.pop(), right))
        elif word in UNARY:
            stack.push(UNARY[word](stack.items.pop()))
        elif word == "sq":
            stack.push(squares()[stack.items.pop()])
        else:
            stack.push(NAMES.get(key(word)) or int(word, BASE))
    return str(stack.top)
'''
PAIRS = (("0 sq", "0"), ("12 3 -", "9"), ("3 sq", "9"), ("one inc", "2"), ("2 0 +", "2"))


def mutants_in(text, name="lang.py"):
    return mutants_of(SourceFile(name, name, text), Extensions())


def passes(text):
    """The oracle: load the whole mutant afresh, and run every case."""
    try:
        exec(text, namespace := {})
        return all(namespace["run"](body, "") == output for body, output in PAIRS)
    except Exception:
        return False


@pytest.mark.slow
def test_verdicts_are_those_of_running_every_case_on_a_fresh_import():
    python_project(AWKWARD, *PAIRS)
    _, found = strength("-j", 2)
    expected = {mutant.id: passes(mutant.text) for mutant in mutants_in(AWKWARD)}
    assert {each["id"]: each["status"] != "caught" for each in found} == expected
    assert find(found, "a * b → a + b")["status"] == "unreached"
    assert find(found, "n * n → n + n")["status"] == "caught"
    assert find(found, '"!" → "XX"')["status"] == "survived"


@pytest.mark.slow
def test_a_package_is_followed_through_late_imports():
    write("lang/__init__.py", "def run(body, input):\n    from . import late\n    return late.WORD")
    write("lang/late.py", b"# coding: latin-1\r\nWORD = '\xe9' + 'b'\r\n")
    write("lang/tool.py", "LIMIT = 1\n")
    configure(lang={"python": "lang:run"})
    spec(None, cases(("a", "éb")))
    done, mutants = strength()
    assert find(mutants, "'b' → \"XX\"")["file"] == "lang/late.py"
    assert {each["status"] for each in mutants} == {"caught"}
    assert "no case loads them (--source adds them): lang/tool.py" in done.err
    assert find(strength("--source", "lang")[1], "1 → 2")["status"] == "unreached"


@pytest.mark.slow
def test_mutants_that_loop_sleep_exit_or_hoard_are_caught_and_the_rest_go_on():
    source = """
    import os, time
    def run(body, input):
        while body != "a" and body:
            pass
        time.sleep(600 * False)
        bytearray(2**40 * 0)
        if not body: os._exit(7)
        return body
    """
    python_project(source, ("a", "a"))
    _, mutants = strength("--timeout", "0.5")
    assert find(mutants, '"a" → "XX"')["how"] == "timeout"
    assert find(mutants, "False → True")["how"] == "timeout"
    assert find(mutants, "0 → 1")["how"] == "crash"
    assert find(mutants, "not body → True")["how"] == "crash"
    assert find(mutants, "600 → 601")["status"] == "survived"


def test_an_implementation_with_a_thread_is_imported_afresh():
    source = """
    from concurrent.futures import ThreadPoolExecutor
    POOL = ThreadPoolExecutor(True)
    POOL.submit(int).result()
    def run(body, input):
        return POOL.submit(lambda: body[:5]).result()
    """
    python_project(source, ("a", "a"))
    assert find(strength()[1], "5 → 6")["status"] == "survived"


def test_so_is_one_that_keeps_a_file_open():
    write("words.txt", "abc")
    source = """
    import functools
    FILE = open("words.txt")
    letters = functools.cache(FILE.read)
    def run(body, input):
        return letters()[:5]
    """
    python_project(source, ("a", "abc"))
    assert find(strength()[1], "5 → 6")["status"] == "survived"


def test_cases_that_depend_on_their_order_are_refused():
    source = "seen = []\ndef run(body, input):\n    seen.append(body)\n    return seen[0]"
    python_project(source, ("a", "a"), ("b", "a"))
    done = cli("strength", "spec.md", "--impl", "lang")
    assert done.status == 2 and "when cases are repeated or reordered" in done.err


def test_the_suites_own_comparison_and_its_helpers_are_not_scored():
    source = """
    def shared(text): return text[:9]
    def helper(text): return float(text) + 0
    def same(expected, actual): return helper(expected) == helper(shared(actual))
    def forgotten(): return 1
    def run(body, input): return shared(body)
    """
    python_project(source, ("1.0", "1"))
    done, mutants = strength("--compare", "lang:same")
    del sys.modules["lang"]
    assert {each["place"] for each in mutants} == {"shared", "forgotten", "run"}
    assert done.out.startswith("Functions that no case runs\n  lang.py:4: forgotten (1 mutant)\n\n")


def test_a_function_gets_the_path_of_its_case():
    python_project("def run(body, input, path):\n    return open(path).read()[:5]")
    write("t/a.x", "a")
    write("t/a.out", "a")
    with open("falderal.toml", "a") as file:
        file.write('[[suite]]\npaths = ["t/*.x"]\nformat = "files"\nfunctionality = "F"\n')
    assert find(strength(path="t/a.x")[1], "5 → 6")["status"] == "survived"


def test_an_installed_copy_in_the_place_of_the_source_is_refused(tmp_path):
    for folder in ("src", tmp_path / "installed"):
        write(f"{folder}/core.py", "WORD = 'a'")
    source = f"import sys\nsys.path.append('{tmp_path}/installed')\nimport core\n"
    python_project(source + "def run(body, input): return core.WORD", ("a", "a"))
    done = cli("strength", "spec.md", "--source", "src")
    assert done.status == 2 and "src/core.py is not run, since the installed copy" in done.err


@pytest.mark.slow
def test_so_is_a_compiled_module():
    """A module of the standard library stands for a build of the file beside it."""
    compiled = getattr(import_module("_csv"), "__file__", None) or pytest.skip("it is built in")
    write("lang/_csv.py", "QUOTE_ALL = 1")
    shutil.copy(compiled, "lang")
    write(
        "lang/__init__.py", "from . import _csv\ndef run(body, input): return str(_csv.QUOTE_ALL)"
    )
    configure(lang={"python": "lang:run"})
    spec(None, cases(("a", "1")))
    done = cli("strength", "spec.md")
    assert done.status == 2 and "lang/_csv.py is not run, since the compiled module" in done.err
    assert cli("strength", "spec.md", "--omit", "lang/_csv.py").status == 0


ODD_SYNTAX = """\
x = (a  # not + this
     + b) ** -c
y = a if (b is
          not c) else not (d or (e := f)) and (lambda: 1)
z = ("a"
     f"{b!r:>{c}}"), a<b<=c, a not in(b), abs(-a), sorted(x for x in y), [*a][::-1]
def f():
    x //= 2; del x[0]; yield a or b
    match x:
        case -1 | "a" | {"k": True} if a or b: return
"""


@pytest.mark.filterwarnings("ignore::SyntaxWarning")
@pytest.mark.slow
def test_every_mutant_is_valid_python():
    choose = random.Random(1)
    paths = choose.sample(sorted((ROOT / "implementations").rglob("*.py")), 8)
    found = [mutant for path in paths for mutant in mutants_in(Path(path).read_text())]
    for mutant in [*mutants_in(ODD_SYNTAX), *choose.sample(found, 60)]:
        compile(mutant.text, mutant.change, "exec")
    assert len({mutant.id for mutant in mutants_in(ODD_SYNTAX)}) > 30


def test_types_docstrings_assertions_and_logging_are_left_alone():
    text = '"doc"\n__all__ = ["f"]\ndef f(a: "A" = None) -> Literal[1]:\n    assert a > 1\n'
    assert mutants_in(text + 'if __name__ == "__main__":\n    f(1)\n_log.info("a")') == []


def test_sessions_count_each_in_a_process_of_its_own():
    source = """
    total = 0
    def run(body, input): ...
    class Repl:
        def evaluate(self, text):
            global total
            total += min(int(text), 9)
            return str(total)
    """
    python_project(source, repl="lang:Repl")
    write("spec.md", "```calc\n> 1\n1\n> 2\n3\n```\n\n```calc\n> 4\n4\n```\n")
    suite = 'paths = ["spec.md"]\nformat = "transcript"\nfence = "calc"\nprompt = "> "\n'
    with open("falderal.toml", "a") as file:
        file.write(f'[[suite]]\nfunctionality = "F"\n{suite}')
    _, mutants = strength()
    assert [each for each in mutants if each["status"] != "caught"] == [find(mutants, "9 → 10")]


@pytest.mark.slow
def test_a_slow_start_inside_a_library_is_not_blamed_on_a_mutant(tmp_path):
    slow = "functools.cache(lambda: any(time.process_time() > 0.3 for _ in iter(int, 1)))"
    write(tmp_path / "library.py", f"import functools, time\nstart = {slow}")
    source = "import library\ndef run(body, input):\n    library.start()\n    return body[:5]"
    python_project(source, ("a", "a"), ("b", "b"), ("c", "c"))
    with open("falderal.toml", "a") as file:
        file.write(f'env = {{ PYTHONPATH = "{tmp_path}" }}\n')
    _, mutants = strength()
    assert {each["file"] for each in mutants} == {"lang.py"}
    assert find(mutants, "5 → 6")["status"] == "survived"
