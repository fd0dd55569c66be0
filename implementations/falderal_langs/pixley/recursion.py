"""Deep recursion. From Python 3.11 a call between Python functions takes heap, not C stack.

That holds only for plain calls: recursion through `f(*arguments)`, a generator, `map` or a
`__call__` method still takes C stack, so the code that is run `deeply` avoids them.
"""

import gc
import sys
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")


def _with_room(action: Callable[[], T]) -> T:
    return action()


# CPython keeps frames in 16 KB chunks, and maps and unmaps one each time that a call crosses an
# edge, which can double the time of a recursive program. A huge frame gets a chunk twice its size.
_with_room.__code__ = _with_room.__code__.replace(co_stacksize=2**17)


def deeply(action: Callable[[], T]) -> T:
    """Run an action with memory as the only limit on its recursion."""
    limit, thresholds = sys.getrecursionlimit(), gc.get_threshold()
    sys.setrecursionlimit(2**29)
    gc.set_threshold(50_000)  # Or most of the time goes in scanning what a deep stack holds.
    try:
        return _with_room(action)
    except SystemError as error:
        # This is how Python 3.11 reports that it has no memory for another frame.
        if "without exception set" in str(error):
            raise MemoryError from None
        raise
    finally:
        sys.setrecursionlimit(limit)
        gc.set_threshold(*thresholds)
