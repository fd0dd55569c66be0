// The address says what is shown, so every view can be linked to and Back always works.

const root = document.documentElement;
const search = byId("search");
const baseTitle = document.title;
let route = {};
let typing;

function readRoute() {
  const parts = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
  if (!Object.hasOwn(FILTERS, parts.show)) delete parts.show;
  return parts;
}

// The part of the route that stays when the filter or the search changes.
const scope = ({ doc, section, functionality, tag, impl, q } = route) => {
  return { doc, section, functionality, tag, impl, q };
};

function render(event) {
  clearTimeout(typing);
  route = readRoute();
  const doc = documents.find((candidate) => candidate.path === route.doc);
  const lost = Object.keys(PICKERS).some((key) => route[key] && !PICKERS[key].includes(route[key]));
  if (lost) route = {};
  byId("lost").hidden = !lost;

  const listed = ["show", "q", "impl", "section", "functionality", "tag"].some((key) => route[key]);
  const view = listed ? "list" : route.doc ? "document" : "overview";
  for (const id of ["overview", "document", "list"]) byId(id).hidden = id !== view;
  const found = select(route);
  drawFilters(found, listed && (route.show ?? "all"));
  // Setting the same words again would disturb the caret.
  if (search.value !== (route.q ?? "")) search.value = route.q ?? "";
  search.placeholder = route.doc ? "Search document" : "Search cases";
  if (listed) showList(route, found);
  const target = view === "document" && showDocument(doc, route);
  const heading = byId(view).querySelector("h1");
  document.title = view === "overview" ? baseTitle : `${heading.textContent} · ${baseTitle}`;
  arrive(target, event && heading);
}

function drawFilters(found, current) {
  for (const pill of byId("filters").children) {
    const { show } = pill.dataset;
    pill.href = href({ ...scope(), show });
    pill.ariaCurrent = show === current ? "true" : null;
    pill.lastChild.textContent = number(found[show].length);
    pill.classList.toggle("some", found[show].length > 0);
  }
}

// The focus follows a link, but stays in a control that the reader is still using.
function arrive(target, heading) {
  document.querySelector(".target")?.classList.remove("target");
  if (target) {
    target.classList.add("target");
    target.tabIndex = -1;
  }
  if (!document.activeElement.matches("input, select, #filters a")) {
    (target || heading)?.focus({ preventScroll: true });
  }
  if (history.state) scrollTo(0, history.state.scroll);
  else if (target) reveal(target);
  else scrollTo(0, 0);
}

function reveal(element) {
  const fits = element.matches(".case") && element.offsetHeight < innerHeight * 0.6;
  element.scrollIntoView({ block: fits ? "center" : "start" });
}

function setUpHistory() {
  history.scrollRestoration = "manual";
  const remember = () => {
    // A scroll can end after the address has changed and before its view is drawn.
    if (href(readRoute()) === href(route)) history.replaceState({ scroll: scrollY }, "");
  };
  addEventListener("scrollend", remember);
  addEventListener("hashchange", render);
  addEventListener("click", (event) => {
    const followed = event.target.closest("a[href]");
    if (!followed) return;
    if (followed.href !== location.href) return remember();
    // A link to the present address changes nothing, yet should lead back to its target.
    history.replaceState(null, "");
    render(event);
  });
}

function runSearch() {
  const next = href({ ...scope(), q: search.value, show: route.show });
  // One search is one step of history, however many keys it took.
  history[route.q ? "replaceState" : "pushState"](null, "", next);
  render();
}

function setUpControls() {
  for (const [show, label] of Object.entries(FILTERS)) {
    byId("filters").append(h("a", { "data-show": show }, label, " ", h("b", {})));
  }
  byId("pick-functionality").parentElement.hidden = functionalities.length < 2;
  for (const [key, values] of Object.entries(PICKERS)) {
    const picker = byId(`pick-${key}`);
    picker.append(new Option("All", ""));
    for (const value of values) picker.append(new Option(value, value));
    picker.onchange = () => {
      const section = key === "doc" ? null : route.section;
      location.hash = href({ ...scope(), section, [key]: picker.value, show: route.show ?? "all" });
    };
  }
  search.parentElement.hidden = false;
  search.oninput = () => {
    clearTimeout(typing);
    typing = setTimeout(runSearch, 120);
  };
  byId("skip").onclick = () => document.querySelector("main > section:not([hidden]) h1").focus();
  byId("up").onclick = () => scrollTo(0, 0);
  addEventListener("scroll", () => (byId("up").hidden = scrollY < 2 * innerHeight));
}

function setUpTheme() {
  const button = byId("theme");
  const system = matchMedia("(prefers-color-scheme: dark)");
  const isDark = () => (root.dataset.theme ? root.dataset.theme === "dark" : system.matches);
  const reflect = () => (button.ariaPressed = isDark());
  // Storage may be forbidden; the choice then lasts for the visit.
  const stored = (action) => {
    try {
      return action(localStorage);
    } catch {
      return null;
    }
  };
  root.dataset.theme = stored((storage) => storage.getItem("falderal-theme")) ?? "";
  button.hidden = false;
  button.onclick = () => {
    root.dataset.theme = isDark() ? "light" : "dark";
    stored((storage) => storage.setItem("falderal-theme", root.dataset.theme));
    reflect();
  };
  system.onchange = reflect;
  reflect();
}

function stepCase(step) {
  const cards = Array.from(document.querySelectorAll("main > section:not([hidden]) .case"));
  const top = byId("top").getBoundingClientRect().bottom;
  const box = (card) => card.getBoundingClientRect();
  const current = document.activeElement.closest(".case");
  const inSight = current && box(current).bottom > top && box(current).top < innerHeight;
  let next = cards[cards.indexOf(current) + step];
  if (!inSight && step > 0) next = cards.find((card) => box(card).top >= top);
  if (!inSight && step < 0) next = cards.findLast((card) => box(card).top < top);
  if (!next) return;
  next.focus({ preventScroll: true });
  reveal(next);
}

const ARROWS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };

function stepCell(cell, [down, right]) {
  const { rows } = cell.closest("table");
  for (let step = 1; ; step++) {
    const next = rows[cell.parentElement.rowIndex + down * step]?.cells[cell.cellIndex + right * step];
    if (!next || next.querySelector("a")?.checkVisibility()) return next?.querySelector("a").focus();
  }
}

function onKey(event) {
  const { key, target } = event;
  if (key === "Escape" && target === search) search.blur();
  if (event.ctrlKey || event.metaKey || event.altKey || target.matches("input, select")) return;
  const cell = target.closest(".matrix :is(td, th)");
  if (key === "/") search.select();
  else if (key === "j" || key === "k") stepCase(key === "j" ? 1 : -1);
  else if (cell && key in ARROWS) stepCell(cell, ARROWS[key]);
  else return;
  event.preventDefault();
}

for (const frame of document.querySelectorAll(".frame")) fitting.observe(frame);
for (const table of document.querySelectorAll("table.matrix")) sortInPlace(table);
for (const [index, family] of document.querySelectorAll(".family").entries()) {
  if (data.functionalities[index]) family.append(...functionalityMatrix(data.functionalities[index]));
}
// With one document the summary is one column, which leaves room for its sections.
if (documents.length === 1) {
  byId("details").append(h("h2", {}, "By section"), ...sectionMatrix(documents[0]));
}
setUpTheme();
setUpControls();
setUpHistory();
addEventListener("keydown", onKey);
render();
