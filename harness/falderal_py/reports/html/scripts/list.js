// The cases that a cell, a filter or a search selects, a page at a time.

const LIST_PAGE = 50;
const PICKERS = { doc: documents.map((doc) => doc.path), functionality: functionalities, impl: impls };

function showList(route, found) {
  const items = found[route.show ?? "all"];
  const pages = Math.ceil(items.length / LIST_PAGE);
  const page = pageOf(route, pages);
  const impl = route.impl ? impls.indexOf(route.impl) : null;
  const shown = items.slice(page * LIST_PAGE, (page + 1) * LIST_PAGE);

  byId("list").querySelector("h1").textContent = FILTERS[route.show ?? "all"];
  for (const key in PICKERS) byId(`pick-${key}`).value = route[key] ?? "";
  for (const key of ["section", "tag"]) {
    Object.assign(byId(key), {
      hidden: !route[key],
      href: href({ ...route, [key]: null, page: null, show: route.show ?? "all" }),
      textContent: route[key] ?? "",
      ariaLabel: `Look beyond the ${key} ${route[key]}`,
    });
  }
  const matching = route.q ? ` with “${route.q}”` : "";
  byId("found").textContent = (items.length ? count(items.length, "case") : "No case") + matching;
  const entries = shown.map((item, index) => listEntry(item, shown[index - 1], impl));
  const turn = () => pager(route, page, pages);
  byId("cases").replaceChildren(h("div", {}, turn(), entries, turn(), !items.length && wider(route)));
}

function listEntry(item, previous, impl) {
  const opens = item.doc !== previous?.doc || item.section !== previous.section;
  // A case right under a heading has that heading for its description.
  const described =
    !item.section.endsWith(item.description) && (opens || item.description !== previous.description);
  const paragraph = (text) => h("p", { class: "description" }, withCode(text));
  const route = { doc: item.doc.path, case: item.key };
  const { title, sections } = item.doc;
  const untitled = sections.length === 1 && !sections[0].anchor;
  const heading = untitled ? title : [h("small", {}, title), " ", item.section];
  return [
    opens && h("h2", {}, link(route, {}, heading)),
    described && item.description.split("\n\n").map(paragraph),
    caseCard(item, impl),
  ];
}

function withCode(text) {
  return text.split(/`([^`]+)`/).map((part, index) => (index % 2 ? h("code", {}, part) : part));
}

function wider(route) {
  const { q, show } = route;
  if (route.doc || route.impl || route.functionality || route.tag) return link({ q, show }, {}, "Look in the whole run");
  return q && show && show !== "all" ? link({ q }, {}, "Search all cases") : null;
}
