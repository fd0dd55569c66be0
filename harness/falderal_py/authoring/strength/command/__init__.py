"""Mutate an implementation that runs as a command or a worker, in copies of its project."""
