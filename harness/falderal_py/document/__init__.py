"""From bytes to cases: source, outline, blocks, examples and pragmas, then the loader."""
