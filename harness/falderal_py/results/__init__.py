"""Stored results: the results file, merging, known failures, and changes between runs."""
