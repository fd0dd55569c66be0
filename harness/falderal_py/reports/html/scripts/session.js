// A session: each entry with its answer, its verdict beside it, and what went wrong below.

function unpackEntries(rows) {
  let fence = -1;
  return rows.map(([line, opensFence, typed, answer, verdict]) => {
    if (opensFence) fence++;
    return { line, fence, typed, answer, groups: verdicts[verdict].groups };
  });
}

// A document shows each `fence` of a session in its own place; a list shows them all at once.
function sessionCard(item, impl, fence) {
  const entries = item.entries.filter((entry) => fence === undefined || entry.fence === fence);
  const groups = byConcern(item.verdict.groups);
  const ran = groups.filter((group) => !NOT_RUN.includes(group.status));
  const everyone = ran.flatMap((group) => group.runners);
  // Diffs and streams are shown at their entries.
  const told = groups
    .filter((group) => group.known || group.status === "xpass" || !ran.includes(group))
    .map((group) => ({ ...group, text: "", streams: [] }));
  const tags = item.tags?.filter((tag) => tag !== "session");
  const head = h(
    "header",
    {},
    caption({ ...item, tags }, fence ? "session, continued" : "session", item.args && `args: ${item.args}`),
    h("div", { class: "verdicts" }, verdictRows(groups, impl), " ", placeLink(item)),
  );
  return h(
    "article",
    {
      class: `case session ${groups[0].status}`,
      tabindex: -1,
      "aria-label": `${item.spec}:${entries[0].line}`,
      "data-key": fence ? null : item.key,
    },
    head,
    h("ol", {}, entries.map((entry) => entryRow(entry, everyone, impl))),
    !fence && accounts(told, impl),
  );
}

function entryRow(entry, everyone, impl) {
  const groups = byConcern(entry.groups);
  const reached = groups.flatMap((group) => group.members);
  const missed = everyone.filter((runner) => !reached.includes(runner.impl));
  const allPass = !missed.length && groups.length && groups.every((each) => each.status === "pass");
  const notReached =
    missed.length > 0 &&
    h("p", { class: "verdict" }, h("span", { class: "label" }, "not reached"), " ", implNames(missed, impl));
  return h(
    "li",
    { class: "entry", "data-line": entry.line },
    h(
      "div",
      { class: "exchange" },
      h("pre", { class: "typed" }, code(entry.typed)),
      entry.answer !== "" && h("pre", { class: "answer" }, code(entry.answer)),
    ),
    h("div", { class: "verdicts" }, allPass ? sign("pass") : [verdictRows(groups, impl), notReached]),
    accounts(groups.filter((group) => group.status !== "pass" || group.members.includes(impl)), impl),
  );
}
