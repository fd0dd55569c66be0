"""Ways to run one case. An adapter never sees the expected answer."""
