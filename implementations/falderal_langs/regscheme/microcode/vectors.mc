; Vectors. The elements follow the one field of the record.

record vector = generated

macro vector_size(x) = int(word(x - VECTOR)) - 1
macro element_at(x, index) = word(x + index + (2 - VECTOR))

; Allocates a vector of n elements in val, and goes to link, which must fill it as for a string.
new_vector:
    allocate_block(VECTOR, n + 1, new_vector)
    val.generated = FALSE
    goto link

; Gives the elements of the vector in val, as a list such as a macro makes.
elements:
    c = val
    i = vector_size(c)
    val = NIL
previous_element:
    if i == 0: return
    i -= 1
    val = long_pair(element_at(c, i), val, FROM_MACRO, FALSE)
    goto previous_element

; Gives a vector of the elements of the list in val.
list_to_vector:
    a = val
    c = val
    call count_list
    i = 0
    link = copy_element
    goto new_vector
copy_element:
    if i == n: return
    element_at(val, i) = c.car
    c = c.cdr
    i += 1
    goto copy_element

macro expect_vector(x):
    if not is_vector(x): refuse("~d: expected a vector, got ~s", x)

macro expect_element():
    expect_vector(a)
    expect_integer(b)
    if not 0 <= int(b) < vector_size(a): refuse("~d: index out of range: ~s", b)

leaf #<vector?> 1:
    answer_truth(is_vector(a))

primitive #<make-vector> 2:
    expect_length(a)
    n = int(a)
    link = fill_vector
    goto new_vector
fill_vector:
    if n == 0: return
    n -= 1
    element_at(val, n) = b
    goto fill_vector

leaf #<vector-length> 1:
    expect_vector(a)
    answer(fix(vector_size(a)))

leaf #<vector-ref> 2:
    expect_element()
    answer(element_at(a, int(b)))

primitive #<vector-set!> 3:
    expect_element()
    element_at(a, int(b)) = c
    give(UNSPECIFIED)
