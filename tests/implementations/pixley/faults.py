"""Self-interpreters with one planted fault each: `FAULTY` maps the fault's name to the text."""

from falderal_langs.pixley.plugin import LIBRARY

CORRECT = " ".join((LIBRARY / "pixley.pix").read_text().split())

_FAULTS = {
    "dynamic-scope": [
        (
            "(lambda (args) (eval-body eval-body evaluate (cdr parts)",
            "(lambda (args env) (eval-body eval-body evaluate (cdr parts)",
        ),
        (
            "(eval-operands eval-operands evaluate parts env)",
            "(eval-operands eval-operands evaluate parts env) env",
        ),
        ("(lambda (args) (c", "(lambda (args env) (c"),
        ("(lambda (args) (equal?", "(lambda (args env) (equal?"),
        ("(lambda (args) (list?", "(lambda (args env) (list?"),
    ],
    "parallel-let": [
        (
            "(lambda (eval-bindings evaluate bindings env)",
            "(lambda (eval-bindings evaluate bindings outer env)",
        ),
        ("evaluate (cdr bindings)", "evaluate (cdr bindings) outer"),
        ("(cadr (car bindings)) env)", "(cadr (car bindings)) outer)"),
        ("eval-bindings evaluate (car parts) env)", "eval-bindings evaluate (car parts) env env)"),
    ],
    "outermost-binding-wins": [
        (
            "((equal? name (car (car env))) (car env))",
            "((equal? name (car (car env))) (let* ((outer (find find name (cdr env))))"
            " (cond ((equal? outer name) (car env)) (else outer))))",
        )
    ],
    "parameters-do-not-shadow": [
        (
            "(bind (car names) (car args) env)",
            "(cond ((list? (find find (car names) env)) env)"
            " (else (bind (car names) (car args) env)))",
        )
    ],
    "let-does-not-shadow": [
        (
            "(cond ((null? bindings) env)",
            "(cond ((null? bindings) env) ((list? (find find (car (car bindings)) env))"
            " (eval-bindings eval-bindings evaluate (cdr bindings) env))",
        )
    ],
    "closure-loses-its-newest-binding": [
        ("(car parts) args env)", "(car parts) args (cdr env))"),
    ],
    "car-cannot-be-shadowed": [
        (
            "(cond ((equal? keyword (quote quote))",
            "(cond ((equal? (car expr) (quote car)) (car (evaluate evaluate (car parts) env)))"
            " ((equal? keyword (quote quote))",
        )
    ],
    "only-true-is-true": [("(cond (test (cond", "(cond ((equal? test (null? (quote ()))) (cond")],
    "empty-list-is-false": [
        ("(cond (test (cond", "(cond ((cond ((null? test) (null? env)) (else test)) (cond")
    ],
    "false-result-falls-through": [
        (
            "(else (eval-body eval-body evaluate body env))",
            "((eval-body eval-body evaluate body env)) ((null? (cdr clauses)) (null? clauses))"
            " (else (eval-clauses eval-clauses evaluate (cdr clauses) env))",
        )
    ],
    "bare-test-gives-true": [("((null? body) test)", "((null? body) (null? body))")],
    "body-gives-its-first-value": [("(cond ((null? (cdr body))", "(cond (body")],
    "rest-parameter-skips-one": [
        ("(bind names args env)", "(bind names (cond ((null? args) args) (else (cdr args))) env)")
    ],
    "empty-list-is-no-list": [
        ("(list? (car args))", "(cond ((null? (car args)) (null? args)) (else (list? (car args))))")
    ],
    "lists-are-never-equal": [
        (
            "(equal? (car args) (cadr args))",
            "(cond ((null? (car args)) (null? (cadr args))) ((list? (car args)) (null? args))"
            " (else (equal? (car args) (cadr args))))",
        )
    ],
}


def _plant(substitutions):
    text = CORRECT
    for old, new in substitutions:
        assert old in text, f"pixley.pix no longer contains {old}"
        text = text.replace(old, new)
    return text


FAULTY: dict[str, str] = {name: _plant(changes) for name, changes in _FAULTS.items()}
