"""Executable language specifications."""
