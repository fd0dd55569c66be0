"""Pixley, Chris Pressey's small subset of Scheme, with its dialects and towers of interpreters."""
