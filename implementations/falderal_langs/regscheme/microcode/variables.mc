; The value of a variable. These loops take several steps in a tick, since they run so often.

; Puts the value of a variable in val, and goes to `label` without touching the stack.
macro look_up(variable, label):
    name = variable
    link = label
    c = env
    if c != NIL and c.key == name and c.contents != UNBOUND:
        val = c.contents
        goto link
    goto search

macro search_step():
    if c == NIL: goto search_top_level
    if c.key == name:
        val = c.contents
        if val != UNBOUND: goto link
        goto used_too_soon
    c = c.outer

macro leave_scopes():
    val = name.value
    if val != UNBOUND: goto link
    goto search_top_level

; Looks for `name` from the scope c outward, and goes to link.
search:
    if name.local == FALSE: leave_scopes()
    search_step()
    search_step()
    search_step()
    search_step()
    search_step()
    search_step()
    goto search

search_top_level:
    val = name.value
    if val != UNBOUND: goto link
    if not is_alias(name): fail("unbound variable: ~s", name)
    c = home(name)
    name = original(name)
    if name.local == FALSE: leave_scopes()
    goto search

used_too_soon:
    fail("variable used before its value is known: ~s", name)
