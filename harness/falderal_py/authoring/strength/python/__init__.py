"""What strength knows of Python: its mutator, and how to trace and patch a running module."""
