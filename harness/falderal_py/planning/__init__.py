"""From the paths and options that the user gave to a list of jobs. Nothing here runs a case."""
