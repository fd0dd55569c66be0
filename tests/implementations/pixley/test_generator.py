"""The generated programs are well defined, and they and the spec find every planted fault."""

import shutil
import subprocess
import sys
from pathlib import Path
from random import Random

import pytest
from hypothesis import Phase, find, given, settings

from falderal_langs.pixley import api
from falderal_langs.pixley.generator import pifxley_programs, pixley_programs
from falderal_langs.pixley.plugin import LIBRARY
from tests.implementations.pixley.faults import FAULTY
from tests.implementations.pixley.outcomes import literal, outcome


def draw(programs, count):
    drawn = []

    @settings(max_examples=count, phases=[Phase.generate])
    @given(programs)
    def collect(program):
        drawn.append(program)

    collect()
    return drawn


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("guile"), reason="needs Guile")
@pytest.mark.parametrize(
    ("programs", "run", "interpreter"),
    [(pixley_programs, api.run, "pixley.pix"), (pifxley_programs, api.run_pifxley, "pifxley.pifx")],
)
def test_a_real_scheme_gives_the_same_values(programs, run, interpreter, tmp_path):
    """Both by itself, and through the self-interpreter."""
    drawn = draw(programs(shadow_keywords=True), 80)
    script = tmp_path / "programs.scm"
    script.write_text(
        f"(define interpret {(LIBRARY / interpreter).read_text()})"
        + "".join(f"(write {program}) (newline)" for program in drawn)
        + "".join(f"(write (interpret '{program})) (newline)" for program in drawn)
    )
    guile = subprocess.run(["guile", "--no-auto-compile", script], capture_output=True, text=True)
    values = [run(program) for program in drawn]
    assert values * 2 == guile.stdout.splitlines()
    assert not any("#<" in value or "." in value for value in values)


@pytest.mark.slow
def test_the_other_interpreters_agree():
    pifxley = api.stack([LIBRARY / "pifxley.pifx"])
    for program in draw(pifxley_programs(shadow_keywords=True), 40):
        assert pifxley(program, "") == api.run_pifxley(program)
    others = [api.stack([LIBRARY / name]) for name in ("pixley.pifx", "crabwell.pix")]
    for program in draw(pixley_programs(shadow_keywords=True), 40):
        assert {run(program, "") for run in (*others, api.run_p_normal)} == {api.run(program)}


@pytest.mark.parametrize("fault", FAULTY)
def test_the_spec_catches_each_fault(fault, witnesses):
    assert witnesses[fault]


@pytest.mark.slow
def test_a_few_hundred_programs_find_each_fault():
    answers = {program: api.run(program) for program in draw(pixley_programs(), 250)}
    for fault, text in FAULTY.items():
        run = literal(text).load()
        assert any(outcome(run, program) != right for program, right in answers.items()), fault


@pytest.mark.slow
def test_a_witness_shrinks_to_what_matters():
    run = literal(FAULTY["parallel-let"]).load()
    program = find(
        pixley_programs(),
        lambda program: outcome(run, program) != api.run(program),
        settings=settings(max_examples=300, phases=[Phase.generate, Phase.shrink]),
        random=Random(0),
    )
    assert len(program) < 70, program


@pytest.mark.slow
def test_fuzz_finds_a_fault_through_a_configured_tower(tmp_path):
    (tmp_path / "mine.pix").write_text(FAULTY["only-true-is-true"])
    (tmp_path / "falderal.toml").write_text(
        '[impl.mine]\nfunctionality = "Interpret Pixley Program"\n'
        'tower = ["pixley.pix", "mine.pix"]\n'
    )
    command = Path(sys.executable).with_name("falderal-py")
    arguments = ["fuzz", "--impl", "pixley", "--impl", "mine", "--seed", "1"]
    done = subprocess.run([command, *arguments], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 1, done.stderr
    assert "    | (cond (" in done.stdout
