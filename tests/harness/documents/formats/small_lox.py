"""As much of a Lox as its runner's rules need: small_lox.py [FAULT] < PROGRAM."""

import sys


def compile_errors(statements, fault):
    errors = [
        f"[line {n}] Error at '{text}': Bad." for n, (word, text) in statements if word == "bad"
    ]
    if errors and fault == "extra-error":
        errors.append("[line 99] Error at end: Spurious.")
    return errors


def execute(statements, fault):
    """Gives standard output, standard error and the status."""
    if errors := compile_errors(statements, fault):
        return [], errors, 65
    printed = []
    for number, (word, text) in statements:
        if word == "print":
            printed.append(text)
        elif word == "throw":
            trace = [f"[line {number + (fault == 'wrong-line')}] in f()", f"[line {number}]"]
            return [] if fault == "lost-output" else printed, [text, *trace], 70
    return printed, ["debug"] if fault == "chatty" else [], 0


def main(fault=""):
    code = (line.partition("//")[0].strip() for line in sys.stdin)
    statements = list(enumerate((line.partition(" ")[::2] for line in code), 1))
    out, err, status = execute(statements, fault)
    if fault == "no-empty-lines":
        out = list(filter(None, out))
    if fault == "one-stream":
        out, err = out + err, []
    sys.stdout.writelines(line + "\n" for line in out)
    sys.stderr.writelines(line + "\n" for line in err)
    return min(status, 1) if fault == "wrong-status" else status


sys.exit(main(*sys.argv[1:]))
