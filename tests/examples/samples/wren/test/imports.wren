import lib/helper.wren // expect: helped
print input // expect: typed
// stdin: typed
