flag
