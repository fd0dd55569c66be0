"""Views of a run. Each format is a module with `render(run) -> str`."""
