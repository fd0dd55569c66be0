; Input and output. There is one port of each kind, so the prelude checks the optional arguments.

constants INPUT_PORT OUTPUT_PORT EOF
counters shortage   ; the status to halt with when the channel has no character

; The reader works on the program's text, or on the data that the program reads.
macro switch_channel(new, status_if_empty):
    if channel != new:
        i = place
        place = other_place
        other_place = i
    channel = new
    shortage = status_if_empty

macro read_text():
    switch_channel(TEXT, NEEDS_INPUT)
macro read_data():
    switch_channel(DATA, NEEDS_DATA)

primitive #<current-input-port> 0:
    give(INPUT_PORT)
primitive #<current-output-port> 0:
    give(OUTPUT_PORT)
primitive #<eof-object?> 1:
    give_truth(a == EOF)

primitive #<read> 0:
    read_data()
    call read_datum
end_reading:
    read_text()
    if val == END: give(EOF)
    return

primitive #<peek-char> 0:
    read_data()
    peek()
    val = ch
    goto end_reading

primitive #<read-char> 0:
    read_data()
    peek()
    if ch != END: take_char()
    val = ch
    goto end_reading

primitive #<char-ready?> 0:
    give_truth(has_char(DATA))

primitive #<display> 1:
    val = a
    call display
    give(UNSPECIFIED)

primitive #<write> 1:
    val = a
    call write
    give(UNSPECIFIED)
