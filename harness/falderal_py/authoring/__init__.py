"""Tools for the author of a spec."""
