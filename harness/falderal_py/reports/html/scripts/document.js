// A document: its contents, its matrix of sections, and one page of its prose with the cases.

const MAX_CONTENTS = 300;
const wide = matchMedia("(min-width: 64rem)");
let drawn = null;

// Returns the case or heading that the route points at, if any.
function showDocument(doc, route) {
  const item = doc.cases.find((candidate) => candidate.key === route.case);
  const heading = doc.headings.find((candidate) => candidate.anchor === route.at);
  const page = (item ?? heading)?.page ?? pageOf(route, doc.pages.length);
  if (drawn?.doc !== doc || drawn.page !== page) drawDocument(doc, page);
  drawn = { doc, page };
  if (route.case && !item) byId("lost").hidden = false;
  const find = (name, value) => byId("document").querySelector(`[${name}="${CSS.escape(value)}"]`);
  return item ? find("data-key", item.key) : heading && find("data-anchor", heading.anchor);
}

function drawDocument(doc, page) {
  const prose = h("div", { class: "prose" });
  // The one place where markup enters: pagination.py made it, with the document's own text escaped.
  prose.innerHTML = doc.pages[page];
  for (const block of prose.querySelectorAll("pre.code")) {
    block.replaceChildren(h("span", {}, code(block.textContent, block.dataset.colours)));
  }
  for (const slot of prose.querySelectorAll("[data-case]")) {
    slot.replaceWith(caseCard(doc.cases[slot.dataset.case], null, Number(slot.dataset.fence ?? 0)));
  }
  const turn = () => pager({ doc: doc.path }, page, doc.pages.length);
  const facts = [count(doc.cases.length, "case"), count(doc.columns.length, "implementation")];
  if (functionalities.length > 1) {
    const own = doc.functionalities;
    facts.push(own.length > 3 ? `${own.length} functionalities` : own.join(", "));
  }
  const header = h(
    "header",
    {},
    h("h1", { tabindex: -1 }, doc.title),
    h("p", { class: "facts" }, [doc.path !== doc.title && doc.path, ...facts].filter(Boolean).join(" · ")),
  );
  // The matrix starts closed where nothing went wrong.
  const eventful = doc.totals.some((n) => legend[cells[n].status].show !== "all");
  const matrix = disclosure(
    { class: "sections", open: eventful && page === 0 && wide.matches },
    "Cases passed, by section",
    () => sectionMatrix(doc),
  );
  const content = h("div", { class: "content" }, matrix, turn(), prose, turn());
  byId("document").replaceChildren(header, contents(doc, page) ?? "", content);
}

function contents(doc, page) {
  let headings = doc.headings.filter((heading) => heading.level <= 3);
  if (headings.length > MAX_CONTENTS) headings = headings.filter((each) => each.page === page);
  if (!headings.length) return null;
  const entries = headings.map(({ level, text, anchor }) =>
    h("li", { class: `level-${level}` }, link({ doc: doc.path, at: anchor }, {}, text)),
  );
  return h(
    "nav",
    { class: "contents", "aria-label": "Contents" },
    disclosure({ open: wide.matches }, "Contents", () => h("ol", {}, entries)),
  );
}
