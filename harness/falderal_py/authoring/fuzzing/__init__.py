"""Search for programs on which implementations disagree, and shrink them."""
