import random
import shutil
import subprocess
import sys

import pytest

from falderal_py.authoring.strength.mutants import SourceFile, mutants_of
from falderal_py.model.errors import FalderalError
from falderal_py.model.extensions import Extensions

pytest.importorskip("tree_sitter", reason="needs the grammars")

C = """\
#include <stdio.h>
#include <assert.h>
#if 1 + 1
enum { ONE = 1 };
#endif
static const char *label(int n, int *count) {
    int digits[2] = {4, 7};
    assert(n != 99);
    if (n < 3 && n != -1) ++*count; else puts("é");
    switch (n) { case 0: printf("%d", digits[n] * n); break; case 1: return "one"; }
    return n == 2 || !*count ? "few" : "many";
}
int main(void) { int count = 0; do { label(count, &count); } while (0); }
"""
CPP = """\
template <int N> struct Box { virtual int get() = 0; };
struct Two : Box<2> { int get() override { return on ? 2 : 4; } bool on = true; };
int &pick(int &a, int &b) { if (int c = a) b += c; return a > b ? a : b; }
"""
JAVASCRIPT = """\
"use strict"
const fs = require("fs")
class Stack { push(x) { if (x === null || !x.ok) throw Error("bad"); this.size++ } }
const twice = (n) => { while (n > 9) n -= 1; return `${n * 2}` + "!" }
"""
RUST = """\
pub struct Stack<T> { items: Vec<T>, marks: [u8; 2] }
impl<T> Stack<T> {
    pub fn push(&mut self, x: T, on: bool) -> &'static str {
        if self.items.len() < 255 && !on { self.items.push(x); }
        self.marks = [255u8; 2];
        match self.marks[0] { 0 => "none", 1 if on => "one", _ => "many" }
    }
}
#[cfg(test)]
#[allow(unused)]
mod tests { fn check() { let _ = 99 + 99; } }
"""
GO = """\
package stack
import "fmt"
type Stack struct { marks [2]int `json:"marks"` }
func (s *Stack) Push(n int) string {
    for i := 0; i < n; i++ { s.marks[0] += i }
    switch n { case 0, 1: return fmt.Sprint("n" + "!") }
    if ok := n > 3; ok || n == -2 { return "many" }
    panic("few")
}
"""
JAVA = """\
class Stack {
    final int limit;
    int size;
    Stack(int limit) { this.limit = limit; }
    @SuppressWarnings("all") String push(int n) {
        int next;
        next = size + n;
        while (true) { if (next >= limit && n != 0) return "full " + n; size++; }
    }
}
"""
STRICT = "-Wall -Wextra -Werror -fsyntax-only"
SAMPLES = {
    "c": (C, {"label", "main"}, f"gcc {STRICT}"),
    "cpp": (CPP, {"Two", "Two.get", "pick"}, f"g++ {STRICT}"),
    "js": (JAVASCRIPT, {"Stack.push", "twice"}, "node --check"),
    "rs": (RUST, {"Stack.push"}, "rustc --crate-type lib --emit metadata -D warnings"),
    "go": (GO, {"Stack.Push"}, "go build"),
    "java": (JAVA, {"Stack.push"}, "javac -Werror"),
}


def mutants(suffix, text):
    return mutants_of(SourceFile(f"a.{suffix}", f"a.{suffix}", text), Extensions())


def bodies(statement):
    """The mutants of one statement of C."""
    return {each.text[9:-1] for each in mutants("c", f"int f() {{{statement}}}")}


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("return a < b;", {"return a <= b;"}),
        ("return a == b;", {"return a != b;"}),
        ("return a % 0x10u;", {"return a / 0x10u;", "return a % 0xfu;"}),
        ("return !a;", {"return a;"}),
        ("return 0;", {"return 1;"}),
        ("return true;", {"return false;"}),
        ('return "é%d";', {'return "XXé%d";'}),
        ('return "a" + b;', {'return "XXa" + b;'}),
        ("a += b;", {"a -= b;", "{ if (0) a += b; }"}),
        ("return a && b;", {"return (1 || (a)) && b;", "return a && (1 || (b));"}),
        ("return a || b;", {"return (0 && (a)) || b;", "return a || (0 && (b));"}),
        ("if (a == b) {}", {"if (0 && (a == b)) {}", "if (1 || (a == b)) {}"}),
        ("while (!a) {}", {"while (0 && (!a)) {}"}),
        ("assert(a < 1); switch (a) { case 1: break; }", set()),
    ],
)
def test_each_rule(code, expected):
    assert bodies(code) == expected


@pytest.mark.parametrize("suffix", SAMPLES)
def test_a_fault_names_its_function(suffix):
    text, places, _ = SAMPLES[suffix]
    assert {each.fault.place for each in mutants(suffix, text)} == places


@pytest.mark.slow
@pytest.mark.parametrize("suffix", SAMPLES)
def test_every_mutant_builds_with_warnings_as_errors(suffix, tmp_path):
    text, _, command = SAMPLES[suffix]
    if not shutil.which(command.split()[0]):
        pytest.skip(f"needs {command.split()[0]}")
    names = []
    for number, changed in enumerate([text, *(each.text for each in mutants(suffix, text))]):
        names.append(f"a{number}.{suffix}")
        (tmp_path / names[-1]).write_text(changed.replace("Stack", f"Stack{number}"))
    for files in [[name] for name in names] if suffix in ("js", "rs") else [names]:
        done = subprocess.run([*command.split(), *files], cwd=tmp_path, capture_output=True)
        assert done.returncode == 0, done.stderr


def test_typescript_turns_off_the_checker_and_leaves_types_alone():
    (mutant,) = mutants("ts", "#!/bin/node\ntype A = 'a' | 1\nlet on: true | A = true\n")
    assert (
        mutant.text == "#!/bin/node\n// @ts-nocheck\ntype A = 'a' | 1\nlet on: true | A = false\n"
    )
    assert mutant.line == 3 and "nocheck" not in mutant.change


def test_offsets_count_characters():
    (mutant,) = mutants("js", "/* é😀 \udcff */\r\nlet a = b < c")
    assert mutant.text == "/* é😀 \udcff */\r\nlet a = b <= c"


@pytest.mark.parametrize("suffix", SAMPLES)
def test_broken_code_gives_no_error(suffix):
    text, chance = SAMPLES[suffix][0], random.Random(1)
    for _ in range(10):
        start = chance.randrange(len(text))
        broken = text[:start] + text[start + chance.randrange(20) :]
        assert all(each.text != broken for each in mutants(suffix, broken))


@pytest.mark.parametrize("missing", ["tree_sitter", "tree_sitter_go"])
def test_a_missing_grammar_gives_the_install_command(missing, monkeypatch):
    monkeypatch.setitem(sys.modules, missing, None)
    with pytest.raises(FalderalError, match=r"^a\.go: .*: pip install tree-sitter tree-sitter-go$"):
        mutants("go", GO)
