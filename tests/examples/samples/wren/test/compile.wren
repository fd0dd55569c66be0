bad // expect error
// expect error line 4

bad
