"""Interpreters in other styles, and programs that probe any interpreter."""

from pathlib import Path

from benchmarks.bench_towers import LENIENT

STYLES = {path.stem: path.read_text() for path in Path(__file__).parent.glob("interpreters/*.pix")}
STYLES["lenient"] = LENIENT.read_text()
PROBES = [
    "'a",
    "(cons (car '(a)) (cdr '(b c)))",
    "(let* ((x 'a) (f (lambda (y) (cons x y))) (x '(b))) (f x))",
    "(cond ((list? 'a) 'no) ((equal? '(a) '(a)) 'yes) (else 'never))",
    "(cond ((list? 'a) 'no) (else (list? '())))",
    "((lambda (f g) (equal? f g)) car car)",
    "(let* ((make (lambda () (lambda () 'a))) (f (make))) (cons (equal? f f) (equal? f (make))))",
    "((lambda x (cond ((cdr x))) x) 'a 'b)",
    "(lambda () 'printed)",
    "(cons (car 'first) (cdr 'second))",
    "(let* ((unused (car 'a))) 'b)",
    "((lambda (x) x))",
    "((lambda (x) x) 'a 'b)",
    "('a)",
    "unbound",
    "()",
]
OMEGA = "((lambda (x) (x x)) (lambda (x) (x x)))"
# How many calls a layer takes for each call of the layer above it, and more.
SLOWDOWN = 1000
