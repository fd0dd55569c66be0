import lib/broken.wren // expect runtime error: Could not compile.
