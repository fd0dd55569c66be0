"""The adapter kind `python`: a function, called in a child process that is reused."""
