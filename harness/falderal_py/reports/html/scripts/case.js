// One case: the example, each implementation's verdict beside it, and what went wrong below.

const ACCOUNTS_SHOWN = 3;
// With more implementations than these, a row gives their number: when all pass, and when some do.
const [NAMES_OF_ALL, NAMES_OF_SOME] = [2, 4];
// One that did not run says nothing about the case, so it comes last.
const CONCERN = [...Object.keys(legend).filter((key) => !NOT_RUN.includes(key)), ...NOT_RUN];
const concern = (group) => CONCERN.indexOf(group.status);
const byConcern = (groups) => groups.toSorted((a, b) => concern(a) - concern(b));

// `impl` is the number of the implementation that the reader is following, if any.
// `fence` is given only in a document.
function caseCard(item, impl, fence) {
  if (item.entries) return sessionCard(item, impl, fence);
  const groups = byConcern(item.verdict.groups);
  const location = `${item.spec}:${item.line}`;
  const example = h(
    "div",
    { class: "example" },
    caption(item),
    h("pre", { class: item.body.trimEnd().includes("\n") ? "body" : "body one-line", "data-empty": "empty" }, code(item.body, item.colours) || null),
    item.args && labelled("args", item.args),
    item.input !== undefined && labelled("input", item.input),
    item.before !== undefined && labelled("output", item.before),
    labelled(item.expects, item.expected, item.expectedColours),
  );
  const worst = groups[0].status;
  return h(
    "article",
    { class: `case ${worst}`, tabindex: -1, "aria-label": location, "data-key": item.key },
    example,
    h("div", { class: "verdicts" }, verdictRows(groups, impl), " ", placeLink(item)),
    accounts(groups, impl, fence !== undefined),
  );
}

// A case's name, its functionality where its document has several, and its tags.
function caption(item, ...more) {
  const words = [item.name, item.doc.mixed && item.functionality, ...more].filter(Boolean);
  const tags = (item.tags ?? []).map((tag) => {
    return link({ tag }, { class: "tag", title: "All cases with this tag" }, tag);
  });
  if (!words.length && !tags.length) return null;
  return h("p", { class: "caption label" }, words.length > 0 && h("span", {}, words.join(" · ")), tags);
}

function placeLink(item) {
  const location = `${item.spec}:${item.line}`;
  return link(
    { doc: item.doc.path, case: item.key },
    { class: "place", title: `${location}: link to this case in its document` },
    location.slice(location.lastIndexOf("/") + 1),
  );
}

function labelled(label, text, colours) {
  const empty = label.startsWith("error") ? "any" : "empty";
  const content = h("pre", { "data-empty": empty }, code(text, colours));
  return h("div", { class: "part" }, h("span", { class: "label" }, label), content);
}

// A row for each status, and among skips for each thing that is lacking.
function verdictRows(groups, impl) {
  const reason = (group) => (group.status === "skip" ? group.headline : "");
  const rows = Map.groupBy(groups, (group) => `${group.status} ${reason(group)}`);
  return Array.from(rows.values(), (alike) => {
    const runners = alike.flatMap((group) => group.runners).sort((a, b) => a.impl - b.impl);
    const [{ status }] = alike;
    const number = new Set(runners.map((runner) => runner.impl)).size;
    const who = () => implNames(runners, impl);
    if (status === "pass" && number > (rows.size === 1 ? NAMES_OF_ALL : NAMES_OF_SOME)) {
      const words = rows.size === 1 ? `all ${number} pass` : `${number} pass`;
      return disclosure({ class: "verdict" }, sign(status, words), who);
    }
    const why = reason(alike[0]) && h("span", { class: "lacks" }, ` (${reason(alike[0])})`);
    return h("p", { class: "verdict" }, sign(status), " ", who(), why || null);
  });
}

function implNames(runners, followed) {
  const list = h("span", { class: "names" });
  for (const { impl, command } of runners) {
    if (list.firstChild) list.append(", ");
    const name = impl === followed ? h("mark", {}, impls[impl]) : impls[impl];
    const ran = command && h("code", { class: "command", title: command }, command);
    list.append(ran ? h("span", { class: "runner" }, name, " ", ran) : name);
  }
  list.normalize();
  return list;
}

// Failures are shown at once. Passes that are worded differently are behind a disclosure, and so
// are known failures in a document, whose prose they would crowd out.
function accounts(groups, impl, inDocument) {
  const folded = inDocument ? ["pass", "xfail"] : ["pass"];
  const followed = (group) => group.members.includes(impl);
  const told = groups
    .filter((group) => (group.text || group.headline) && group.status !== "skip")
    .filter((group) => group.status !== "unavailable" || followed(group))
    .sort((a, b) => followed(b) - followed(a));
  const wanted = (group) => followed(group) || !folded.includes(group.status);
  const shown = told.filter(wanted).slice(0, ACCOUNTS_SHOWN);
  const rest = told.filter((group) => !shown.includes(group));
  const more = rest.reduce((sum, group) => sum + group.members.length, 0);
  const summary = `What ${count(more, `${shown.length ? "more " : ""}implementation`)} gave`;
  const tell = (group) => account(group, impl);
  return [shown.map(tell), more > 0 && disclosure({ class: "more" }, summary, () => rest.map(tell))];
}

function account(group, impl) {
  const { status, runners, headline, known, text, streams } = group;
  const passed = status === "pass" || status === "xpass";
  return h(
    "div",
    { class: "account" },
    h("p", {}, sign(status), " ", implNames(runners, impl), headline && `: ${headline}`),
    known && h("p", { class: "known" }, known),
    text && (passed ? h("pre", { class: "actual" }, text) : diff(text.split("\n"))),
    streams.length > 0 && h("dl", { class: "streams" }, streams.map(stream)),
  );
}

function stream([label, text]) {
  return [h("dt", { class: "label" }, label.toLowerCase()), h("dd", {}, h("pre", {}, text))];
}

const DIFF_LINES = { "-": ["del", "expected"], "+": ["ins", "actual"] };

function diff(lines) {
  const rows = lines.map((line, index) => {
    if (line.startsWith("@@")) return h("span", { class: "gap" }, line.slice(3));
    const [tag, label] = DIFF_LINES[line[0]] ?? ["span", ""];
    const text = line.slice(1);
    const content = label ? emphasise(text, counterpart(lines, index)) : code(text);
    const first = lines[index - 1]?.[0] !== line[0];
    const gutter = label && `${line[0].replace("-", "−")} ${first ? label : ""}`;
    return h(tag, { "data-gutter": gutter }, h("span", {}, content));
  });
  return h("div", { class: "diff" }, rows);
}

// The line that this one replaces or is replaced by, if the change is one line for one.
function counterpart(lines, index) {
  const old = lines[index][0] === "-" ? index : index - 1;
  const [before, first, second, after] = [-1, 0, 1, 2].map((step) => lines[old + step]?.[0]);
  if (before === "-" || first !== "-" || second !== "+" || after === "+") return null;
  return lines[old === index ? old + 1 : old].slice(1);
}

function emphasise(text, other) {
  if (other === null) return text;
  const [ours, theirs] = [Array.from(text), Array.from(other)];
  const limit = Math.min(ours.length, theirs.length);
  let [start, end] = [0, 0];
  while (start < limit && ours[start] === theirs[start]) start++;
  while (start + end < limit && ours.at(-1 - end) === theirs.at(-1 - end)) end++;
  // Marking the difference does not help where the lines have little in common.
  if (3 * (start + end) < Math.max(ours.length, theirs.length)) return text;
  const cut = (from, to) => ours.slice(from, to).join("");
  return [cut(0, start), h("b", {}, cut(start, ours.length - end)), cut(ours.length - end)];
}
