"""An online partial evaluator for the core language. `evaluator.specialise` is its one entry."""
