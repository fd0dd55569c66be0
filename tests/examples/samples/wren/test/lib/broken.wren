// nontest
bad
