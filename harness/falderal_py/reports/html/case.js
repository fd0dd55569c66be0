// One case: the example, each implementation's verdict beside it, and what went wrong below.

const ACCOUNTS_SHOWN = 3;
// An implementation that is missing says nothing about the case, so it comes last.
const CONCERN = [...Object.keys(legend).filter((key) => key !== "unavailable"), "unavailable"];
const concern = (group) => CONCERN.indexOf(group.status);
const byConcern = (groups) => groups.toSorted((a, b) => concern(a) - concern(b));

// `impl` is the number of the implementation that the reader is following, if any.
function caseCard(item, impl, fence) {
  if (item.entries) return sessionCard(item, impl, fence);
  const groups = byConcern(item.verdict.groups);
  const location = `${item.spec}:${item.line}`;
  const example = h(
    "div",
    { class: "example" },
    item.name && h("p", { class: "label" }, item.name),
    item.doc.mixed && h("p", { class: "label" }, item.functionality),
    h("pre", { class: "body" }, item.body),
    item.input !== null && labelled("input", item.input),
    labelled(item.expects, item.expected),
  );
  const worst = groups[0].status;
  return h(
    "article",
    { class: `case ${worst}`, tabindex: -1, "aria-label": location, "data-key": item.key },
    example,
    h("div", { class: "verdicts" }, verdictRows(groups, impl), " ", placeLink(item)),
    accounts(groups, impl),
  );
}

function placeLink(item) {
  const location = `${item.spec}:${item.line}`;
  return link(
    { doc: item.doc.path, case: item.key },
    { class: "place", title: `${location}: link to this case in its document` },
    location.slice(location.lastIndexOf("/") + 1),
  );
}

function labelled(label, text) {
  const content = h("pre", { "data-empty": label.startsWith("error") ? "any" : "empty" }, text);
  return h("div", { class: "part" }, h("span", { class: "label" }, label), content);
}

function verdictRows(groups, impl) {
  return Array.from(Map.groupBy(groups, (group) => group.status), ([status, alike]) => {
    const members = alike.flatMap((group) => group.members).sort((a, b) => a - b);
    return h("p", { class: "verdict" }, sign(status), " ", implNames(members, impl));
  });
}

function implNames(members, impl) {
  const list = h("span", { class: "names" });
  for (const member of members) {
    if (list.firstChild) list.append(", ");
    list.append(member === impl ? h("mark", {}, impls[member]) : impls[member]);
  }
  list.normalize();
  return list;
}

// Failures come first, and open. What merely passed in other words waits behind one line.
function accounts(groups, impl) {
  const followed = (group) => group.members.includes(impl);
  const told = groups
    .filter((group) => group.text || group.headline)
    .filter((group) => group.status !== "unavailable" || followed(group))
    .sort((a, b) => followed(b) - followed(a));
  const wanted = (group) => followed(group) || group.status !== "pass";
  const shown = told.filter(wanted).slice(0, ACCOUNTS_SHOWN);
  const rest = told.filter((group) => !shown.includes(group));
  const more = rest.reduce((sum, group) => sum + group.members.length, 0);
  const summary = `What ${count(more, `${shown.length ? "more " : ""}implementation`)} gave`;
  const tell = (group) => account(group, impl);
  return [shown.map(tell), more > 0 && disclosure({ class: "more" }, summary, () => rest.map(tell))];
}

function account(group, impl) {
  const { status, members, headline, known, text } = group;
  const passed = status === "pass" || status === "xpass";
  return h(
    "div",
    { class: "account" },
    h("p", {}, sign(status), " ", implNames(members, impl), headline && `: ${headline}`),
    known && h("p", { class: "known" }, known),
    text && (passed ? h("pre", { class: "actual" }, text) : diff(text.split("\n"))),
  );
}

const DIFF_LINES = { "-": ["del", "expected"], "+": ["ins", "actual"] };

function diff(lines) {
  const rows = lines.map((line, index) => {
    if (line.startsWith("@@")) return h("span", { class: "gap" }, line.slice(3));
    const [tag, label] = DIFF_LINES[line[0]] ?? ["span", ""];
    const text = line.slice(1);
    const content = label ? emphasise(text, counterpart(lines, index)) : text;
    const first = lines[index - 1]?.[0] !== line[0];
    const gutter = label && `${line[0].replace("-", "−")} ${first ? label : ""}`;
    return h(tag, { "data-gutter": gutter }, h("span", {}, content));
  });
  return h("div", { class: "diff" }, rows);
}

// Where exactly one line replaces one line, each is the other's counterpart.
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
  // Lines with little in common are unrelated, and what they share is chance.
  if (3 * (start + end) < Math.max(ours.length, theirs.length)) return text;
  const cut = (from, to) => ours.slice(from, to).join("");
  return [cut(0, start), h("b", {}, cut(start, ours.length - end)), cut(ours.length - end)];
}
