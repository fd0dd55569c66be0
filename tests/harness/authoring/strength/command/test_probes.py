"""Probes change no answer, and report just the statements that run.

In each program, a call `yes(N)` runs and a call `no(N)` does not.
"""

import os
import re
import shutil
import sys
from pathlib import Path

import pytest

from falderal_py.authoring.strength.command.probes import node_hook, probed
from falderal_py.authoring.strength.mutants import Fault, SourceFile
from tests.support import process, write

pytestmark = pytest.mark.usefixtures("project")

C = """\
#define _POSIX_C_SOURCE 200809L
#include <errno.h>
#include <stdio.h>
#define EACH(i) for (i = 0; i < 2; i++)
static int yes(int n) { return printf("%d é\\n", n) > 0; }
#define no yes
int never(void) { return no(1); }
static void macro(void) { int i; EACH(i) yes(2); }
int main(void) {
  int i = yes(3);
  int j;
  errno = 7;
  if (!i) no(4); else if (yes(5)) yes(errno == 7); else no(6);
  for (j = 0; j < 0; j++) no(7);
  do yes(8); while (0);
  switch (i) {
    case 0: no(9); break;
    case 1: yes(10);
#ifndef ABSENT
    case 2: yes(11);
#endif
      yes(12); break;
    default: { no(13); }
  }
  goto end;
  no(14);
end: yes(15);
  macro();
  yes(fileno(stdout) + __LINE__);
  return 0;
}
"""
CPP = """\
#include <iostream>
bool yes(int n) { std::cout << n; return true; }
#define no yes
constexpr int three() { return 3; }
namespace n { struct S { void never() { no(1); } void f() { yes(2); } }; }
int main() {
  int all[three()] = {};
  for (int each : all) if (each) no(3);
  [] { yes(4); }();
  try { throw 1; no(5); } catch (int) { yes(6); }
  n::S().f();
}
"""
JAVASCRIPT = """\
#!/usr/bin/env node
"use strict"
const yes = n => (console.log(n, "é"), true), no = yes
yes(hoisted())
function never() { no(1) }
const arrow = () => no(2)
class A { m() { yes(3) } }
outer: for (const x of [1]) { for (;;) { yes(4); continue outer } }
if (!yes(5)) no(6)
else new A().m()
switch (1) { case 0: no(7); default: yes(8) }
function hoisted() { "use strict"; return this === undefined; no(9) }
"""
PYTHON = '''\
#!/usr/bin/env python3
"""A docstring."""
from __future__ import annotations
yes = no = lambda n: print(n, __doc__, "é") or True
def never():
    no(1)
class A:
    def m(self):
        yes(2)
if not yes(3): no(4)
elif yes(5): A().m()
f = lambda: no(6)
'''
STRICT = "-Wall -Wextra -Werror -pedantic -Wshadow -Wno-implicit-fallthrough"
PROGRAMS = {
    "c": ("p.c", C, f"gcc -std=c89 {STRICT} p.c && ./a.out"),
    "c++": ("p.cpp", CPP, f"g++ -std=c++17 {STRICT} p.cpp && ./a.out"),
    "commonjs": ("p.cjs", JAVASCRIPT, "node p.cjs"),
    "module": ("p.mjs", JAVASCRIPT, "node p.mjs"),
    "python": ("p.py", PYTHON, f"{sys.executable} p.py"),
}


@pytest.mark.parametrize(
    "language", [pytest.param("c++", marks=pytest.mark.slow), "c", "commonjs", "module", "python"]
)
def test_probes(language):
    name, text, command = PROGRAMS[language]
    if not shutil.which(command.split()[0]):
        pytest.skip(f"{command.split()[0]} is not installed")
    log = os.path.abspath(write("log", ""))
    env = {**os.environ, "NODE_OPTIONS": f"--require ./{write('hook.cjs', node_hook(log))}"}
    found, first = probed(SourceFile(name, name, text), 100, log), 100
    runs = []
    for each in (text, found.text):
        write(name, each)
        runs.append(process("sh", "-c", command, env=env))
    assert runs[0].status == 0 and runs[1][:2] == runs[0][:2], runs[1].err
    hits = {int(probe) - first for probe in Path(log).read_text().split()}
    calls = list(re.finditer(r"\b(yes|no)\(\d+\)", text))
    assert len(calls) > 5
    for call in calls:
        fault = Fault(*call.span(), "")
        assert (found.sites.around(fault) in hits) == (call[1] == "yes"), call[0]
    never = Fault(*re.search(r"no\(1\)", text).span(), "")
    assert found.sites.is_called(never, hits.__contains__) is False
