"""Deep recursion. From Python 3.11 a call between Python functions takes heap, not C stack.

That holds only for plain calls: recursion through `f(*arguments)`, a generator, `map` or a
`__call__` method still takes C stack, so the code that runs under `deep_recursion` avoids them.
"""

import sys
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def deep_recursion() -> Iterator[None]:
    """Leave memory as the only limit on recursion."""
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(2**29)
    try:
        yield
    finally:
        sys.setrecursionlimit(limit)
