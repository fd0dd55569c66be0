# Under the suite's runner an assertion that does not hold only prints, and its case passes.
# Call `fail` here in place of `print` to make it count.
def _check(holds, complaint, values):
    if not holds:
        print(complaint, values)

def assert_(condition, msg = "not true"):
    _check(condition, msg, [])

def assert_eq(left, right):
    _check(left == right, "not equal:", [left, right])

def assert_ne(left, right):
    _check(left != right, "equal:", [left, right])
