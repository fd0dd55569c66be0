"""The adapter kind `command`: a process for each case."""
