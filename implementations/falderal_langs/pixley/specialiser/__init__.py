"""An online partial evaluator for the core language. Start at `evaluator` and `closed`."""
