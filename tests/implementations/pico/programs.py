"""What Pico's tests share: a strategy of programs, and the outcome of running one."""

from hypothesis import strategies as st

from falderal_langs.errors import LanguageError

NAMES = st.sampled_from(["a", "b", "f", "g", "t", "k", "d"])
OPERATORS = st.sampled_from(["+", "-", "*", "//", "<", "=", "~", "#", "&", "|", "$", "!"])
ATOMS = st.one_of(
    NAMES,
    st.integers(0, 3).map(str),
    st.sampled_from(['"a"', "2.5", "true", "false", "void", "capture()", "continuation", "(+)"]),
)
# Gives every name a value, so that most programs get somewhere.
PRELUDE = (
    "a: 1; b:: 2; f(a): [a]; g(f(a), b): f(b); t: [1, 2, [3]]; d: capture(); a $ f(): f() # a;"
    "k: call(continuation); if(is_continuation(k), void, escape(k))"
)
# Each E stands for an expression, N for a name and O for an operator.
FORMS = [
    *["N: E", "N:: E", "N:= E", "N[E]: E", "N[E, E]:: E", "N[E]:= E"],
    *["N(N): E", "N(N(), N):: E", "N(N):= E", "N@N: E", "N@N(N): E"],
    *["N(E)", "N(E, E)", "(E)(E, E)", "(E)[E]", "N[E, E]", "N@(E)", "O@(E)"],
    *["(E).N", "d.N(E)", "d.N[E]", "'E", "eval('E)", "eval(E)", "[E, E]", "{E; E}", "{E; E; E}"],
    *["O (E)", "(E) O (E)", "(E) + (E) + (E)", "(E) $ (E) $ (E)", "(E) & (E) & (E)"],
    *["if(E, E, E)", "if(E, E)", "if(true, E)", "case(E, E, E, E)", "display(E)", "commit(E)"],
    *["for(i: 1, i < 3, i:= i + 1, E)", "while(E, E)", "until(E, E)", "escape(E)"],
    *["call(E)", "continue(E, E)", "call({k:= continuation; E})", "continue(k, E)"],
    *["tag(E)", "rank(E)", "get(E, 1)", "get(E, 2)", "get(E, 3)", "get(get(k, 2), E)"],
    *["set(E, E, E)", "set(get(k, 2), E, E)", "make(E, E, E)", "make(9, E, E)"],
    'make(12, "f", E, E, d)',
]


def _forms(expressions):
    parts = {"E": expressions, "N": NAMES, "O": OPERATORS}

    def fill(form):
        return st.tuples(*(parts.get(letter, st.just(letter)) for letter in form)).map("".join)

    return st.one_of(*map(fill, FORMS))


EXPRESSIONS = st.recursive(ATOMS, _forms, max_leaves=12)


def outcome(run, program):
    try:
        return "output", run(program)
    except LanguageError as error:
        assert error.position is not None
        return "error", str(error)
