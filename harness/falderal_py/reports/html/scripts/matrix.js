// The matrices that the script draws, and the sorting of every matrix's rows by score.

const ROWS_SHOWN = 100;
// Above these numbers of columns, the headings turn sideways, and then the figures go.
const [MANY_COLUMNS, TOO_MANY_FOR_FIGURES] = [6, 16];
const NEXT_ORDER = { none: "descending", descending: "ascending", ascending: "none" };

// A heading's button steps through highest first, lowest first, and the order of the run.
// `reorder` takes a function that sorts items, given how to get an item's value in a column.
function makeSortable(table, reorder) {
  const heads = Array.from(table.tHead.rows[0].cells);
  for (const head of heads.filter((each) => each.dataset.sort)) {
    const label = `Sort by ${head.dataset.sort}`;
    const button = h("button", { type: "button", class: "sort", title: label, "aria-label": label });
    button.onclick = () => {
      const order = NEXT_ORDER[head.ariaSort ?? "none"];
      for (const each of heads) each.ariaSort = each === head && order !== "none" ? order : null;
      reorder((items, valueOf) => sorted(items, (item) => valueOf(item, head.cellIndex), order));
    };
    head.append(button);
  }
}

// An item with no value, or a negative one, did not run. It comes last either way.
function sorted(items, valueOf, order) {
  if (order === "none") return items;
  const sign = order === "descending" ? -1 : 1;
  const { true: ran = [], false: rest = [] } = Object.groupBy(items, (item) => valueOf(item) >= 0);
  return [...ran.sort((a, b) => sign * (valueOf(a) - valueOf(b))), ...rest];
}

function sortInPlace(table) {
  const rows = Array.from(table.tBodies[0].rows);
  const valueOf = (row, column) => Number(row.cells[column].dataset.value);
  makeSortable(table, (sort) => table.tBodies[0].append(...sort(rows, valueOf)));
}

function sectionMatrix(doc) {
  const rows = doc.sections.map(({ label, anchor, row }) => {
    const heading = link({ doc: doc.path, at: anchor }, {}, label);
    return { heading, label, numbers: row, route: { doc: doc.path, section: label } };
  });
  const route = { doc: doc.path };
  const total = { heading: "All sections", label: "all sections", numbers: doc.totals, route };
  return drawMatrix("section", doc.columns, rows, total);
}

function functionalityMatrix({ columns, rows }) {
  const unpacked = rows.map(([name, numbers]) => {
    const route = { functionality: names[name] };
    return { heading: link(route, {}, names[name]), label: names[name], numbers, route };
  });
  return drawMatrix("functionality", columns, unpacked);
}

// Each row has a `heading`, a `label`, the `route` to its cases, and the `numbers` of its cells.
function drawMatrix(noun, columns, rows, total) {
  const columnNames = columns.map((column) => impls[column]);
  const drawRow = (row) => {
    const drawCell = (n, index) => matrixCell(cells[n], row, columnNames[index]);
    const heading = h("th", { scope: "row" }, row.heading);
    return h("tr", { class: row === total && "total" }, heading, row.numbers.map(drawCell));
  };
  const heads = columnNames.map((impl) => {
    const name = link({ ...total?.route, impl, show: "all" }, { class: "impl", title: impl }, impl);
    return h("th", { scope: "col", "data-sort": rows.length > 1 && `the score of ${impl}` }, name);
  });
  const body = h("tbody", {});
  const more = h("button", { type: "button" });
  let [ordered, shown] = [rows, ROWS_SHOWN];
  const fill = () => {
    body.replaceChildren(...[total ?? [], ordered.slice(0, shown)].flat().map(drawRow));
    more.hidden = shown >= rows.length;
    more.textContent = `Show more rows (${number(rows.length - shown)} left)`;
  };
  more.onclick = () => {
    shown += ROWS_SHOWN;
    fill();
  };
  fill();
  const crowded = [
    columns.length > MANY_COLUMNS ? "dense" : "",
    columns.length > TOO_MANY_FOR_FIGURES ? "marks" : "",
  ];
  const table = h(
    "table",
    { class: `matrix drawn by-${noun} ${crowded.join(" ")}`, style: `--columns:${columns.length}` },
    h("thead", {}, h("tr", {}, h("th", { scope: "col" }, noun), heads)),
    body,
  );
  makeSortable(table, (sort) => {
    ordered = sort(rows, (row, column) => cells[row.numbers[column - 1]]?.score);
    fill();
  });
  const frame = h("div", { class: "frame" }, table);
  fitting.observe(frame);
  return [frame, more];
}

function matrixCell(cell, row, impl) {
  if (!cell) return h("td", { class: "none" });
  const { mark, show } = legend[cell.status];
  const label = `${impl} on ${row.label}: ${cell.breakdown}`;
  const attributes = {
    class: `cell ${cell.status} shade-${cell.shade}`,
    style: `--score:${cell.score}`,
    title: label,
    "aria-label": label,
  };
  const figure = h("span", {}, ` ${cell.figure}`);
  return h("td", {}, link({ ...row.route, impl, show }, attributes, mark, figure));
}
