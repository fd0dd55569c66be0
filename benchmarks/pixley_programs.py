"""Pixley programs that run for long, each with its answer. A number is a list of that length."""

from typing import NamedTuple

from benchmarks.measure import fib

_PRELUDE = """
(null? (lambda (x) (equal? x '())))
(append (lambda (append xs ys)
  (cond ((null? xs) ys) (else (cons (car xs) (append append (cdr xs) ys))))))
(times (lambda (times m n)
  (cond ((null? m) m) (else (append append n (times times (cdr m) n))))))
(parity (lambda (parity n even odd)
  (cond ((null? n) even) (else (parity parity (cdr n) odd even)))))
"""


class Program(NamedTuple):
    text: str
    answer: str


def _number(n: int) -> str:
    return f"'({' '.join('i' * n)})"


def _parity(n: int) -> str:
    return "odd" if n % 2 else "even"


def _program(bindings: str, body: str, answer: str) -> Program:
    return Program(f"(let* ({_PRELUDE} {bindings}) {body})", answer)


def list_recursion(n: int) -> Program:
    bindings = """(fib (lambda (fib n)
      (cond ((null? n) n)
            ((null? (cdr n)) n)
            (else (append append (fib fib (cdr (cdr n))) (fib fib (cdr n)))))))"""
    return _program(bindings, f"(parity parity (fib fib {_number(n)}) 'even 'odd)", _parity(fib(n)))


def higher_order(n: int) -> Program:
    """Turns over each of n pairs, n times n times."""
    bindings = f"""
    (fold (lambda (fold f result xs)
      (cond ((null? xs) result) (else (fold fold f (f (car xs) result) (cdr xs))))))
    (map (lambda (f xs) (fold fold (lambda (x ys) (cons (f x) ys)) '() xs)))
    (compose (lambda (f g) (lambda (x) (f (g x)))))
    (swap (lambda (p) (cons (car (cdr p)) (cons (car p) '()))))
    (n {_number(n)})
    (pairs (map (lambda (i) '(even odd)) n))
    (turn (lambda (i pairs) (map (compose swap (lambda (p) p)) pairs)))"""
    body = "(car (car (fold fold turn pairs (times times n n))))"
    return _program(bindings, body, _parity(n * n))


def church_numerals(n: int) -> Program:
    """Negates a Church boolean 3 to the power n times. It has no data until the answer."""
    bindings = f"""
    (zero (lambda (f) (lambda (x) x)))
    (next (lambda (n) (lambda (f) (lambda (x) (f ((n f) x))))))
    (three (next (next (next zero))))
    (power ({"(next " * n}zero{")" * n} three))
    (not (lambda (p) (p (lambda (a b) b) (lambda (a b) a))))"""
    return _program(bindings, "(((power not) (lambda (a b) a)) 'even 'odd)", _parity(3**n))


def tail_calls(n: int) -> Program:
    """One loop of n cubed tail calls."""
    bindings = f"""
    (n {_number(n)})
    (loop (lambda (loop i j k even odd)
      (cond ((null? i) even)
            ((null? j) (loop loop (cdr i) n n even odd))
            ((null? k) (loop loop i (cdr j) n even odd))
            (else (loop loop i j (cdr k) odd even)))))"""
    return _program(bindings, "(loop loop n n n 'even 'odd)", _parity(n**3))


def deep_recursion(n: int, rounds: int) -> Program:
    """Copies a list of n squared items again and again, by recursion that deep."""
    bindings = f"""
    (n {_number(n)})
    (again (lambda (again rounds xs)
      (cond ((null? rounds) xs) (else (again again (cdr rounds) (append append xs '(i)))))))"""
    body = f"(parity parity (again again {_number(rounds)} (times times n n)) 'even 'odd)"
    return _program(bindings, body, _parity(n * n + rounds))


def many_definitions(count: int, n: int, all_run: bool = False) -> Program:
    """A loop of n squared calls of the last of many procedures, each of which names the one before.

    With `all_run` there are n calls, and each goes through all of them.
    """
    procedures = "".join(
        f"""(p{index + 1} (lambda (xs)
          (cond ((null? xs) (p{index} xs))
                ((equal? (car xs) 'tag{index}) xs)
                (else (cons (car (cdr xs)) (cons (car xs) '()))))))\n"""
        for index in range(count)
    )
    bindings = f"""(p0 (lambda (xs) xs)) {procedures}
    (n {_number(n)})
    (again (lambda (again rounds xs)
      (cond ((null? rounds) xs) (else (again again (cdr rounds) (p{count} xs))))))"""
    if all_run:
        return _program(bindings, "(again again n '())", "()")
    return _program(bindings, "(car (again again (times times n n) '(even odd)))", _parity(n * n))


def distant_names(count: int, n: int) -> Program:
    """Many definitions, of which each in the second half uses its own one of the first half.

    A loop of n squared calls follows.
    """
    half = count // 2
    first = "".join(f"(a{index} '(tag{index}))\n" for index in range(half))
    second = "".join(f"(b{index} (cons n a{index}))\n" for index in range(half))
    body = f"(cons (parity parity (times times n n) 'even 'odd) (cdr b{half - 1}))"
    return _program(f"(n {_number(n)}) {first} {second}", body, f"({_parity(n * n)} tag{half - 1})")
