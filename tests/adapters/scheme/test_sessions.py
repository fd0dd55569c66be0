"""Sessions on the bundled Schemes, through the driver."""

import pytest

from falderal_adapters.scheme.plugin import IMPLEMENTATIONS
from tests.adapters.scheme.running import Running, each_scheme
from tests.support import results, run
from tests.transcripts import fence, manual

pytestmark = pytest.mark.usefixtures("project")
CAPTURE = "(call-with-current-continuation (lambda (c) (set! k c) 1))"
SESSION = ["> (define (twice x)", "...   (* x 2))", '> (display "a") (newline) (twice 4)', "a", "8"]
AFTER_AN_ERROR = ["> (display 1) (car 1)", "1", "error:", "> (twice 1)", "2"]
RESUMING = [
    *("> (define k #f)", f"> (+ 1 {CAPTURE})", "2", "> (k 10)", "11"),
    *(f"> (car {CAPTURE})", "error:", "> (k '(7))", "7"),
]
# These cannot catch an error; and these cannot resume a continuation once `eval` has returned.
END_AT_AN_ERROR = {"scm", "s9"}
CANNOT_RESUME = {"sigscheme", "tinyscheme"}


@pytest.mark.parametrize("name", each_scheme(sorted(IMPLEMENTATIONS.keys() - END_AT_AN_ERROR)))
def test_definitions_and_continuations_last_for_one_session(name):
    Running(name)  # Skips one that is not installed.
    lines = SESSION + AFTER_AN_ERROR + ([] if name in CANNOT_RESUME else RESUMING)
    manual(fence(*lines), fence("> twice", "error:"), a={"scheme": name})
    done, statuses = run("-j", "1")
    assert statuses == ["pass", "pass"], done.out


@pytest.mark.parametrize("name", sorted(END_AT_AN_ERROR))
def test_a_scheme_that_ends_at_an_error_says_so(name):
    Running(name)
    manual(fence(*SESSION, "> y", "error:"), fence(*SESSION, *AFTER_AN_ERROR), a={"scheme": name})
    done, statuses = run()
    assert statuses == ["pass", "crash"]
    assert "this Scheme cannot go on after an error" in done.out


def test_a_tower_cannot_hold_a_session():
    Running("guile")
    manual(fence("> 1", "1"), a={"scheme": "guile", "tower": ["pixley.pix"]})
    assert run()[0].status != 0
    assert "cannot hold a session" in results()[0]["outcome"]["reason"]
