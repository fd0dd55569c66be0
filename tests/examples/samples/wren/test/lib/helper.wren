// nontest
print helped
