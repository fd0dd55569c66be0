// skip: not yet
bad
