// The cases that a cell, a filter or a search selects, a page at a time.

const LIST_PAGE = 50;

function showList(route, found) {
  const items = found[route.show ?? "all"];
  const pages = Math.ceil(items.length / LIST_PAGE);
  const page = pageOf(route, pages);
  const impl = route.impl ? impls.indexOf(route.impl) : null;
  const shown = items.slice(page * LIST_PAGE, (page + 1) * LIST_PAGE);

  byId("list").querySelector("h1").textContent = FILTERS[route.show ?? "all"];
  byId("pick-doc").value = route.doc ?? "";
  byId("pick-impl").value = route.impl ?? "";
  Object.assign(byId("section"), {
    hidden: !route.section,
    href: href({ ...route, section: null, page: null }),
    textContent: route.section ?? "",
    ariaLabel: `Look beyond the section ${route.section}`,
  });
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
  return [
    opens && h("h2", {}, link(route, {}, h("small", {}, item.doc.title), " ", item.section)),
    described && item.description.split("\n\n").map(paragraph),
    caseCard(item, impl),
  ];
}

function withCode(text) {
  return text.split(/`([^`]+)`/).map((part, index) => (index % 2 ? h("code", {}, part) : part));
}

function wider(route) {
  const { q, show } = route;
  if (route.doc || route.impl) return link({ q, show }, {}, "Look in the whole run");
  return q && show && show !== "all" ? link({ q }, {}, "Search all cases") : null;
}
