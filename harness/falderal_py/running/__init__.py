"""Run the jobs of a plan, and judge their outcomes."""
