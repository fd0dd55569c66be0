"""Plain mode, on the packaged Schemes: by a file and on standard input."""

from contextlib import closing

import pytest
from hypothesis import given
from hypothesis import strategies as st

from falderal_adapters.adapter import Context, Request
from falderal_adapters.scheme.installed import Installed
from falderal_adapters.scheme.plain import PlainScheme
from falderal_adapters.scheme.profile import read_profile
from falderal_adapters.scheme.tokens import split_forms
from falderal_py import run
from tests.support import ROOT


def plain(base, **settings):
    if reason := Installed(read_profile(base)).missing():
        pytest.skip(reason)
    return closing(PlainScheme(Installed(read_profile({"base": base, "plain": True, **settings}))))


def ask(adapter, body, input=None, timeout=60):
    return adapter.run(Request(body, input), Context(timeout))


@pytest.mark.slow
def test_every_scheme_gives_a_value_and_an_error(scheme):
    body = "(define (f x) (cons x '())) (display 'said) (cons ''a (cons '(b . c) (f (pair? 'a))))"
    with plain(scheme.name) as adapter:
        assert ask(adapter, body)[:2] == ("output", "said((quote a) (b . c) #f)")
        assert ask(adapter, "(car 'first) 'second").kind == "error"


@pytest.mark.parametrize("base", ["guile", "s9"])
def test_what_was_displayed_is_kept_apart_from_the_error(base):
    with plain(base) as adapter:
        outcome = ask(adapter, "(display 'said) (car 'a)")
    assert (outcome.kind, outcome.stdout) == ("error", "said")
    assert "car" in outcome.text


def test_the_printer_needs_five_procedures_and_keeps_them():
    others = "eq? eqv? equal? not list cons apply write newline symbol? list? map for-each"
    setup = "".join(f"(define {name} #f)" for name in others.split())
    body = "(define car #f) (define cdr #f) (define display #f) '(a (b) () . c)"
    with plain("guile", setup=setup) as adapter:
        assert ask(adapter, body).text == "(a (b) () . c)"


@pytest.mark.parametrize(
    ("body", "kind", "text"),
    [
        ("", "output", ""),
        ("(display 'a) (define x 'b) ; no value", "output", "a"),
        ("'a) (list 'b", "error", "line 1, column 3: unexpected )"),
        ("#;a 'b", "crash", ""),
        ("(display 'a) (exit 0)", "crash", "a"),
        ("(kill (getpid) SIGKILL)", "crash", ""),
        ('(display "Out of memory" (current-error-port)) (exit 1)', "crash", "Out of memory"),
    ],
)
def test_only_a_finished_body_has_output(body, kind, text):
    with plain("guile") as adapter:
        assert ask(adapter, body)[:2] == (kind, text)


def test_an_endless_case_times_out_and_the_next_starts_afresh():
    with plain("sigscheme") as adapter:
        assert ask(adapter, "(define x 'a) (let loop () (loop))", timeout=0.2).kind == "timeout"
        assert ask(adapter, "x").kind == "error"


def test_a_message_has_no_random_parts():
    with plain("chicken") as adapter:
        first, second = (ask(adapter, "(lambda)") for _ in range(2))
    assert first.kind == "error"
    assert first.text == second.text


def test_a_case_has_input_only_when_the_program_is_a_file():
    with plain("sigscheme") as adapter:
        assert ask(adapter, "(read)", "(x y)").text == "(x y)"
    with plain("tinyscheme", arguments=["-"]) as adapter:
        assert ask(adapter, "'a 'b")[:2] == ("output", "b")
        assert ask(adapter, "(read)", "(x y)").kind == "crash"


def test_a_repl_that_goes_on_after_an_error_gives_no_output():
    with plain("s9", arguments=["-q"]) as adapter:
        assert ask(adapter, "(car '()) 'a")[:2] == ("error", "error: car: expected pair, got: ()")
        assert ask(adapter, "λ 'a").kind == "error"
    with plain("s9", arguments=["-q"], fatal_error="") as adapter:
        assert ask(adapter, "(car '()) 'a").kind == "crash"


def test_a_scheme_that_fails_the_trial_is_never_blamed_on_a_case():
    with plain("sigscheme", setup="(no-such-procedure)") as adapter:
        outcome = ask(adapter, "(car '())")
    assert outcome.kind == "unavailable"
    assert outcome.reason == "cannot be started: a trial case gave the wrong error"


@pytest.mark.slow
def test_the_pixley_spec_passes_on_a_tower_on_standard_input(project):
    with plain("sigscheme"):
        (project / "falderal.toml").write_text(
            '[impl.small]\nfunctionality = "Interpret Pixley Program"\ntower = ["pixley.pix"]\n'
            'scheme = { program = "sscm", arguments = [], plain = true }\n'
        )
    (project / "Pixley.md").write_bytes((ROOT / "spec" / "Pixley.md").read_bytes())
    assert {result.status for result in run("Pixley.md", impls=["small"]).results} == {"pass"}


ATOMS = st.sampled_from(["a", "λx", "1.5", "#t", "#true", r"#\(", r"#\;", '"a ) \\" ;"'])
GAPS = st.sampled_from([" ", "\n", ' ; ) " (\n'])
FORMS = st.recursive(
    ATOMS,
    lambda inner: (
        st.builds(str.__add__, st.sampled_from(["'", "`", ",@"]), inner)
        | st.builds(lambda gap, items: f"({gap.join(items)})", GAPS, st.lists(inner, max_size=3))
    ),
    max_leaves=8,
)


@pytest.mark.slow
@given(st.lists(FORMS, max_size=4), GAPS)
def test_a_body_is_split_into_its_forms(forms, gap):
    assert split_forms(gap + gap.join(forms) + gap) == forms
