try Oops. // expect handled runtime error: Oops.
print on // expect: on
