"""The falderal-py pytest plugin."""
