trace here
flag
