"""The views of a measurement: for a terminal, as JSON, and as a page."""
