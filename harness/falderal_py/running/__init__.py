"""Plan a run, schedule its jobs, run them, and judge their outcomes."""
