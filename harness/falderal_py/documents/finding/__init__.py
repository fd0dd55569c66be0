"""Find the files of a run, and choose the format in which each is read."""
