"""Peg, a lazy, non-deterministic, concatenative language."""
