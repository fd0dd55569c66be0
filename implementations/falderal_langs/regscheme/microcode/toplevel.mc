; The loop that reads and evaluates each form, and the way out of it for an error.

registers result            ; the values of the latest form, last first
registers message culprit
counters where              ; the place that an error is reported at
counters incomplete         ; whether the error is that the text stops too soon
counters read_only

; Leaves nothing for the collector to keep but the top level and `result`.
macro release():
    stack = NIL
    exp = NIL
    env = NIL
    val = NIL
    proc = NIL
    args = NIL
    rest = NIL
    name = NIL
    names = NIL
    inits = NIL
    text = NIL
    other = NIL
    culprit = NIL
    winds = NIL
    variables = NIL
    pending = NIL
    ellipsis = NIL
    checks = NIL
    retry = NIL
    a = NIL
    b = NIL
    c = NIL

; The machine starts here, and comes back here when the client aborts.
restart:
    release()
    result = NIL
    need = 0
    read_text()
    place = LINE + 1
; A tick of its own, since a call allocates, and a full heap must first have been released.
begin_session:
    call intern_quote

next_program:
    result = NIL
next_form:
    release()
    port = OUTPUT
    budget = -1
    incomplete = 0
    call read_datum
    if val == END: goto end_program
    where = mark
    if read_only: goto next_program
    exp = val
    push form_done
    goto eval
form_done:
    result = args
    if val != SEVERAL: result = cons(val, NIL)
    if val == UNSPECIFIED: result = NIL
    goto next_form

end_program:
    take_char()
    port = REPORT
    clear_port()
    args = result
    val = NIL
    call reverse_onto
    rest = val
write_result:
    if rest == NIL: goto done
    val = rest.car
    rest = rest.cdr
    call write
    if rest != NIL: emit('\n')
    goto write_result
done:
    halt DONE
    await DONE
    goto next_program

; In a message, ~s writes the next of args, ~d displays it, and ~l writes each of its elements.
macro fail(format, value):
    message = format
    culprit = value
    goto fail_on_culprit

; Fails in the name of the primitive that is running.
macro refuse(format, value):
    message = format
    culprit = value
    goto refuse_culprit

macro bad_syntax():
    fail("bad syntax: ~s", exp)

refuse_culprit:
    args = cons(callee.caption, cons(culprit, NIL))
    goto fail_on_args
fail_on_culprit:
    args = cons(culprit, NIL)
fail_on_args:
    stack = NIL
    call report
    halt ERROR
    goto next_program

; Fails in the reader. What is left of the line makes no sense, so it is skipped.
macro malformed(spot, format):
    mark = spot
    message = format
    goto fail_to_read

macro unfinished(spot, format):
    incomplete = 1
    malformed(spot, format)

fail_to_read:
    if channel == DATA: goto fail_to_read_data
    where = mark
    args = cons(text, NIL)
    call report
    halt ERROR
    call skip_line
    goto next_program

; Malformed data is an error of the form that reads it.
fail_to_read_data:
    read_text()
    incomplete = 0
    push message, text
    message = "read: line ~s, column ~s of the input: "
    args = cons(fix(mark // LINE), cons(fix(mark % LINE), NIL))
    call report
    pop text, message
    args = cons(text, NIL)
    n = 0
    call report_char
    halt ERROR
    goto next_program

report:
    port = REPORT
    clear_port()
    n = 0
report_char:
    if n == size(message): return
    c = char_at(message, n)
    n += 1
    if c != '~':
        emit(c)
        goto report_char
    c = char_at(message, n)
    val = args.car
    push fix(n + 1), args.cdr, report_rest
    ; A culprit may be huge, or circular.
    budget = 40
    if c == 's': goto write
    if c == 'd': goto display
report_element:
    if not is_pair(val) or budget == 0: return
    emit(' ')
    push val.cdr
    val = val.car
    call write
    pop val
    goto report_element
report_rest:
    pop args, c
    n = int(c)
    goto report_char
