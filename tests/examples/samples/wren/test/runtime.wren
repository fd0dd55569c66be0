print a // expect: a
abort No (a+). // expect runtime error: No (a+).
