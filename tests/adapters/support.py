"""Drive an adapter directly."""

from contextlib import closing

from falderal_adapters.adapter import Context, Request


def outcomes(adapter, *requests, timeout=60):
    """A request may be just its body."""
    with closing(adapter):
        return [
            adapter.run(Request(each) if isinstance(each, str) else each, Context(timeout))
            for each in requests
        ]


def kinds(adapter, *requests):
    return [outcome.kind for outcome in outcomes(adapter, *requests)]
