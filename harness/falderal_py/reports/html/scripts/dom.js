// Small parts that every view uses. Text enters the page only as text nodes and attributes.

const byId = (id) => document.getElementById(id);
const number = new Intl.NumberFormat("en").format;
const count = (n, noun) => `${number(n)} ${noun}${n === 1 ? "" : "s"}`;

// Attributes and children that are null, undefined or false are left out.
function h(tag, attributes, ...children) {
  const present = (value) => value != null && value !== false;
  const element = document.createElement(tag);
  for (const name in attributes) {
    if (present(attributes[name])) element.setAttribute(name, attributes[name]);
  }
  for (const child of children.flat(Infinity)) if (present(child)) element.append(child);
  return element;
}

function href(route) {
  return "#" + new URLSearchParams(Object.entries(route).filter(([, value]) => value));
}

function link(route, attributes, ...children) {
  return h("a", { href: href(route), ...attributes }, children);
}

function sign(status, words = status) {
  const mark = h("span", { "aria-hidden": "true" }, legend[status].mark);
  return h("span", { class: `sign ${status}`, title: legend[status].meaning }, mark, " ", words);
}

// The content is built when it is first opened.
function disclosure(attributes, summary, content) {
  const details = h("details", attributes, h("summary", {}, summary));
  const fill = () => details.append(h("div", {}, content()));
  if (details.open) fill();
  else details.addEventListener("toggle", fill, { once: true });
  return details;
}

const fitting = new ResizeObserver((entries) => {
  for (const { target: frame } of entries) {
    frame.classList.toggle("fits", frame.firstElementChild.offsetWidth <= frame.clientWidth + 1);
  }
});

// Pages count from 0 in the code, and from 1 in a link.
function pageOf(route, pages) {
  return Math.max(0, Math.min(Number.parseInt(route.page) || 1, pages) - 1);
}

function pager(route, page, pages) {
  if (pages < 2) return null;
  const step = (label, target, rel) => {
    if (target === page || target < 0 || target >= pages) return h("span", {}, label);
    return link({ ...route, page: target + 1 }, { rel }, label);
  };
  return h(
    "nav",
    { class: "pager", "aria-label": "Pages" },
    step("First", 0),
    step("Previous", page - 1, "prev"),
    h("b", {}, `${number(page + 1)} of ${number(pages)}`),
    step("Next", page + 1, "next"),
    step("Last", pages - 1),
  );
}
