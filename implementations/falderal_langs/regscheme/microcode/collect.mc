; The garbage collector: Cheney's algorithm, which copies what is live to the other half of the
; heap. It runs in ticks like everything else, and uses no stack.

counters always_collect collections live
counters need                 ; words that the interrupted tick wants beyond the headroom
counters base scan            ; the start of the half being filled, and the next word to update
counters object source stop   ; the pointer being followed, and the words left to copy

macro middle() = (bottom + top) // 2

; What the machine does by itself when a tick that allocates finds `free` past `limit`.
macro collect_then(label):
    resume = label
    collecting = 1
    goto collect

collect:
    word(free) = NIL   ; so that the last pair is not taken for a form
    if base < middle():
        base = middle()
    else:
        base = bottom
    ; The registers go first, and are updated like any other words.
    save registers at base
    scan = base
    free = base + REGISTERS

macro next_word():
    if scan == free: goto collected
    object = word(scan)
    scan += 1

macro copy_word():
    if source == stop: goto scan_word
    source += 1
    word(free) = word(source)
    free += 1

scan_word:
    next_word()
    if object >= IMMEDIATE: next_word()
    if object >= IMMEDIATE: next_word()
    if object >= IMMEDIATE: goto scan_word
    source = object % PAYLOADS
    if source < bottom: goto scan_word
    if MOVED <= word(source) < LEAST_FIXNUM:
        word(scan - 1) = word(source) - MOVED
        goto scan_word
    word(scan - 1) = object - source + free
    word(free) = word(source)
    word(source) = MOVED + word(scan - 1)
    if is_pair(object):
        word(free + 1) = object.cdr
        free += 2
        if origin(object) in (FROM_TEXT, FROM_MACRO):
            word(free) = origin(object)
            word(free + 1) = memo(object)
            free += 2
        goto scan_word
    stop = source + int(word(free))
    free += 1
copy_field:
    copy_word()
    copy_word()
    copy_word()
    copy_word()
    goto copy_field

collected:
    load registers at base
    collections += 1
    live = free - base
    collecting = 0
    ; The old limit is in the other half, and the client may abort before the next tick.
    limit = 0
check_room:
    limit = top - HEADROOM
    if base < middle(): limit = middle() - HEADROOM
    ; An abort during the collection is about to let go of most of what it kept.
    if resume == restart: goto restart
    if free + need > limit: goto heap_full
    if always_collect: limit = free + need
    need = 0
    goto resume

heap_full:
    halt OUT_OF_MEMORY
    goto check_room
