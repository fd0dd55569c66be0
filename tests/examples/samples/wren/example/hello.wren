print anything
