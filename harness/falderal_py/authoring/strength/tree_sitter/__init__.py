"""Mutators for the languages that tree-sitter parses: one walker, and a table for each."""
