"""Random PLES programs that end, and whose output the spec fixes.

A grammar by type, with holes in braces. Each name has one type throughout (`a`, `b` and `c` are
integers, `f` and `g` functions of an integer), so whichever binding a `$define` leaks or a scope
hides, the program stays sound, and a scoping fault shows as a wrong number. A closure sees only
older closures, and the only loops count down, so every program ends.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

from hypothesis import strategies as st

_DEPTH = 4
_HOLE = re.compile(r"\{([\w-]+)(!?)\}")
"""`{integer!}` may run after its surroundings have returned, so it must not escape through `k`."""


def _list(*items: str) -> str:
    return f"(cons {items[0]} {_list(*items[1:])})" if items else "($quote ())"


def _invoke(operation: str, *arguments: str) -> str:
    return f"($invoke {operation} {_list(*arguments)})"


def _loop(times: str, body: str, last: str) -> str:
    again = f"(apply ($lookup loop) {_list(_invoke('-', '($lookup n)', '($quote 1)'))})"
    done = _invoke("<?", "($lookup n)", "($quote 1)")
    choice = f"($if {done} {last} ($sequence {body} {again}))"
    return f"(apply ($closure (loop n) {choice}) ($quote ({times})))"


def _reentry(result: str) -> str:
    """Resumes a continuation that has returned, with an operand waiting beside it."""
    following = _invoke("+", "($lookup n)", "($quote 1)")
    return (
        "($scope ($sequence"
        " ($define (a again . n) (cons {integer} ($let/cc r (cons ($lookup r) ($quote 0)))))"
        f" {{statement}} ($if {_invoke('<?', '($lookup n)', '($quote {count})')}"
        f" (apply ($lookup again) (cons ($lookup again) {following})) {result})))"
    )


def _spawn(body: str) -> str:
    return _invoke("spawn", f"($closure (_) {body})")


def _with_me(*forms: str) -> str:
    return f"($let me {_invoke('process')} ($sequence {' '.join(forms)}))"


_ME, _CHILD = "($lookup me)", "($lookup child)"
_PRINT_MESSAGE = _invoke("print", _invoke("receive"))
_BUSY = _loop("{long-count}", "($quote #inert)", "($quote #inert)")
_WORKER = _spawn(f"($sequence {{work!}} {_invoke('send', _ME, '{value!}')})")

# Each of these causes at least as many messages as it waits for.
_CONCURRENT = [
    _with_me(_invoke("send", _ME, "{value}"), _PRINT_MESSAGE),
    _with_me(_WORKER, _WORKER, "{work}", _PRINT_MESSAGE, _PRINT_MESSAGE),
    _with_me(
        _invoke("send-after", "($quote {count})", _ME, "{value}"),
        _invoke("cancel-timer", _invoke("send-after", "($quote {count})", _ME, "{value}")),
        _invoke("send-after", "($quote {count})", _ME, "{value}"),
        _PRINT_MESSAGE,
        _PRINT_MESSAGE,
    ),
    f"($let child {_spawn('($sequence {work!} {ending!})')} ($sequence {{work}}"
    f" {_invoke('print', _invoke('alive?', _CHILD))} {_invoke('monitor', _CHILD)}"
    f" {_PRINT_MESSAGE}))",
]


def _of_any_type(kind: str) -> list[str]:
    same = f"{{{kind}}}"
    return [
        f"($sequence {{statement}} {same})",
        f"($let {{name}} {{integer}} {same})",
        f"($let {{tree}} (cons {{integer}} (cons {_list('{integer}')} {{list}})) {same})",
        f"($scope {same})",
        f"($let/cc unused {same})",
        f"($if {{boolean}} {same} {same})",
        f"(apply ($closure (_ {{name}} . {{list-name}}) {same}) (cons {{integer}} {{list}}))",
        _invoke("car", f"(cons {same} {{value}})"),
        _invoke("cdr", f"(cons {{statement}} {same})"),
    ]


# The simplest rule of each kind comes first, since Hypothesis shrinks towards it.
_WORDS = {
    "name": ["a", "b", "c"],
    "function-name": ["f", "g"],
    "list-name": ["xs", "_"],
    "digit": [*map(str, range(10)), "-1"],
    "count": ["0", "1", "2"],
    "long-count": ["0", "97", "98", "99", "150"],
    "tree": ["(a (b) . xs)", "(a (a) . _)", "(_ (c) . xs)", "(b _ . _)"],
    "type": ["integer", "pair", "null", "tuple", "closure", "symbol", "string", "blob", "box"],
    "datum": ["x", "#null", "#inert", "#ignore", '"é"', "@(00 ff)", "(x . 1)", "#(x (y))"],
}
_LEAVES = {
    "integer": ["($quote {digit})", "($lookup {name})", "($lookup a)"],
    "boolean": ["($quote #true)", "($quote #false)"],
    "list": ["($quote ())", "($lookup xs)"],
    "function": ["($lookup {function-name})"],
    "value": ["($quote {datum})", "($lookup {name})"],
    "statement": ["($define {name} ($quote {digit}))", _invoke("print", "($lookup {name})")],
    "work": ["($quote #inert)", _BUSY],
    "ending": [
        "($quote #inert)",
        _invoke("exit", "($quote {datum})"),
        f"($sequence {_invoke('link', _spawn(_invoke('exit', '($lookup {name})')))} {_BUSY})",
    ],
}
_BRANCHES = {
    "integer": [
        _invoke("+", "{integer}", "{integer}"),
        _invoke("-", "{integer}", "{integer}"),
        _invoke("*", "{integer}", "($quote {digit})"),
        f"(apply {{function}} {_list('{integer}')})",
        f"(apply ($closure (_ g) (apply ($lookup g) {_list('{integer}')})) {_list('{function}')})",
        "(apply ($sequence ($define a {integer}) {function}) (cons ($lookup a) ($quote ())))",
        "($let/cc k {escaping})",
        f"($let/cc k {_invoke('+', '{escaping}', '(apply ($lookup k) {escaping})')})",
        _invoke("unseal", "($quote box)", _invoke("seal", "($quote box)", "{integer}")),
        _loop("{count}", "{statement}", "{integer}"),
        _reentry("{integer}"),
        *_of_any_type("integer"),
    ],
    "boolean": [
        _invoke("<?", "{integer}", "{integer}"),
        _invoke("equal?", "{value}", "{value}"),
        _invoke("type?", "($quote {type})", "{value}"),
        *_of_any_type("boolean"),
    ],
    "list": ["(cons {integer} {list})", _invoke("tuple->list", "($invoke tuple {list})")],
    "function": [
        "($closure (_ {name}) {integer!})",
        "($closure (a a) {integer!})",
        *_of_any_type("function")[:6],
    ],
    "value": [
        "{integer}",
        "{list}",
        "{boolean}",
        "{statement}",
        "{function}",
        "(cons {value} {value})",
        _invoke("tuple", "{value}", "{value}"),
        _invoke("seal", "($quote box)", "{value}"),
        _invoke("string->symbol", _invoke("symbol->string", "($quote {name})")),
        _invoke(
            "blob->list", _invoke("string->blob", '($invoke string-append ($quote ("é" "{name}")))')
        ),
        _invoke("blob->string", "($invoke blob ($quote (97 5{count})))"),
    ],
    "statement": [
        _invoke("print", "{value}"),
        "($define {name} {integer})",
        "($define {function-name} {function})",
        "($define xs {list})",
        "($define ({name} . {name}) (cons {integer} {integer}))",
        *_of_any_type("statement")[:6],
        *_CONCURRENT,
    ],
    "work": ["{statement}", "($sequence {work} {statement})"],
    "ending": [_invoke("exit", "{value}")],
}
_FAULTS = [
    "($lookup nowhere)",
    "($if {integer} {value} {value})",
    "($let {tree} {list} {value})",
    "(apply {integer} {value})",
    "(apply {function} {list})",
    "($invoke car {value})",
    "($invoke missing {list})",
    _invoke("receive"),
    _invoke("exit", "{value}"),
]
_FIRST_BINDINGS = {
    "a": "($quote 10)",
    "b": "($quote 200)",
    "c": "($quote 3000)",
    "xs": "($quote (4 5))",
    "f": "($closure (_ x) ($lookup x))",
    "g": f"($closure (_ x) {_invoke('-', '($quote 0)', '($lookup x)')})",
}


@dataclass(frozen=True)
class _Context:
    depth: int
    faults: bool
    can_escape: bool = False


@st.composite
def _phrase(draw: st.DrawFn, kind: str, context: _Context) -> str:
    if kind in _WORDS:
        return draw(st.sampled_from(_WORDS[kind]))
    if kind == "escaping":
        kind, context = "integer", replace(context, can_escape=True)
    rules = [*_LEAVES[kind]]
    if context.depth:
        rules += _BRANCHES[kind]
        if context.faults and kind == "value":
            rules += _FAULTS
    if context.can_escape:
        rules.append("(apply ($lookup k) ($lookup {name}))")
    inner = replace(context, depth=max(context.depth - 1, 0))

    def fill(hole: re.Match[str]) -> str:
        return draw(_phrase(hole[1], replace(inner, can_escape=False) if hole[2] else inner))

    return _HOLE.sub(fill, draw(st.sampled_from(rules)))


@st.composite
def _program(draw: st.DrawFn, faults: bool) -> str:
    context = _Context(_DEPTH, faults)
    forms = draw(st.lists(_phrase("statement", context), max_size=3))
    forms.append(draw(_phrase("integer", context)))
    if draw(st.integers(0, 3)):  # mostly, show what has leaked
        forms[-1] = _list(forms[-1], "($lookup a)", "($lookup b)", "($lookup c)")
    body = "\n".join(forms)
    used = [name for name in _FIRST_BINDINGS if f"($lookup {name})" in body]
    return "".join(f"($define {name} {_FIRST_BINDINGS[name]})\n" for name in used) + body


def programs(*, faults: bool = False) -> st.SearchStrategy[str]:
    """Programs that end with a value, or with `faults` perhaps with a run-time error."""
    return _program(faults)
