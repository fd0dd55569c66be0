"""A warm process that forks a child for each mutant. `ForkServer` is the harness's end of it.

Each message is a line of JSON, and gets one in return. The first sets the server up. Each later
one is a task: a child loads the mutant and runs checks on it. It reports each answer that differs
from the true one, and is told whether to go on. When it has ended, the server says how.
"""
