// The run, unpacked from what data.py wrote, and the questions that the views ask of it.

const data = JSON.parse(document.getElementById("data").textContent);
const { legend, impls, names } = data;
const NOT_RUN = ["skip", "unavailable"];

const cells = data.cells.map((cell) => {
  if (!cell) return null;
  const [status, figure, breakdown, shade, score] = cell;
  return { status, figure, breakdown, shade, score };
});

// A verdict holds every implementation's result on a case. Cases with equal results share one.
const verdicts = data.verdicts.map(([disagree, groups]) => ({
  disagree,
  groups: groups.map(([status, members, headline, known, text, streams, commands]) => {
    // `command` is the one that ran for an appliance.
    const runners = members.map((impl, index) => ({ impl, command: names[commands[index]] }));
    return { status, members, runners, headline, known, text, streams };
  }),
}));

const documents = data.documents.map((packed) => {
  const doc = { ...packed };
  doc.headings = packed.headings.map(([level, text, anchor, page]) => {
    return { level, text, anchor, page };
  });
  doc.sections = packed.sections.map(([label, anchor, row]) => {
    return { label: names[label], anchor, row };
  });
  doc.cases = packed.cases.map((row) => unpackCase(doc, row));
  doc.functionalities = [...new Set(doc.cases.map((item) => item.functionality))];
  doc.mixed = doc.functionalities.length > 1;
  return doc;
});
const functionalities = [...new Set(documents.flatMap((doc) => doc.functionalities))];

function unpackCase(doc, row) {
  const [key, spec, line, section, functionality, page, description, body] = row;
  const [expects, expected, verdict, extras] = row.slice(8);
  const { name, tags, args, input, before, colours, expectedColours, entries } = extras;
  return {
    doc, key, line, page, description, body, expected,
    name, tags, args, input, before, colours, expectedColours,
    spec: names[spec],
    section: names[section],
    functionality: names[functionality],
    expects: names[expects],
    verdict: verdicts[verdict],
    entries: entries && unpackEntries(entries),
    searchable: null,
  };
}

const FILTERS = {
  all: "All cases",
  failures: "Failures",
  known: "Known failures",
  disagreements: "Disagreements",
};

// The cases within the route's scope and search, under each filter.
function select(route) {
  const found = { all: [], failures: [], known: [], disagreements: [] };
  const impl = route.impl ? impls.indexOf(route.impl) : null;
  const query = fold(route.q ?? "").trim();
  const filters = new Map();
  for (const doc of documents) {
    if (route.doc && route.doc !== doc.path) continue;
    for (const item of doc.cases) {
      if (route.section && route.section !== item.section) continue;
      if (route.functionality && route.functionality !== item.functionality) continue;
      if (route.tag && !item.tags?.includes(route.tag)) continue;
      if (query && !searchable(item).includes(query)) continue;
      if (!filters.has(item.verdict)) filters.set(item.verdict, filtersOf(item.verdict, impl));
      for (const show of filters.get(item.verdict)) found[show].push(item);
    }
  }
  return found;
}

function filtersOf(verdict, impl) {
  const groups = verdict.groups.filter((group) => impl === null || group.members.includes(impl));
  const filters = new Set(groups.flatMap((group) => ["all", legend[group.status].show]));
  const ran = groups.some((group) => !NOT_RUN.includes(group.status));
  if (verdict.disagree && ran) filters.add("disagreements");
  return filters;
}

// A phrase matches across a line break, and in a diff, which shows spaces as marks.
function fold(text) {
  return text.toLowerCase().replace(/[\s·→]{2,}|[^\S ]|[·→]/g, " ");
}

function searchable(item) {
  const { verdict } = item;
  verdict.searchable ??= fold(
    verdict.groups
      .flatMap(({ headline, known, text, streams }) => [headline, known, text, ...streams.map(([, printed]) => printed)])
      .join("\0"),
  );
  if (item.searchable === null) {
    const { name, section, description, body, args, input, before, expected } = item;
    const about = [`${item.spec}:${item.line}`, name, section, description, ...(item.tags ?? [])];
    const texts = [...about, body, args, input, before, expected];
    item.searchable = fold(texts.join("\0")) + "\0" + verdict.searchable;
  }
  return item.searchable;
}
