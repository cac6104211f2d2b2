// Helpers for the other scripts.

/** An element with properties and children. Strings become text, never markup. */
function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.filter((child) => child !== null));
  return node;
}

function svgElement(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

const byId = (id) => document.getElementById(id);
const grouped = (number) => number.toLocaleString("en-US");
const counted = (number, noun) => `${grouped(number)} ${noun}${number === 1 ? "" : "s"}`;

const tally = (part, all, noun) => (part < all ? `${grouped(part)} of ` : "") + counted(all, noun);
const link = (text, onclick) => element("button", { type: "button", className: "link", onclick }, text);
const badge = (text, kind, title = "") => element("span", { className: `badge ${kind}`, title }, text);
const note = (...children) => element("p", { className: "note" }, ...children);
const tableRow = (tag, cells) => element("tr", {}, ...cells.map((cell) => element(tag, {}, cell)));

/** A percentage that says 0% and 100% only when they are exact. */
function share(part, whole) {
  if (part === 0 || part === whole) return part === 0 ? "0%" : "100%";
  const rounded = Math.round((100 * part) / whole);
  return rounded === 0 ? "<1%" : rounded === 100 ? ">99%" : `${rounded}%`;
}

/** A drawing as an element. Its labels were escaped when it was drawn. */
const drawingOf = (markup) => element("div", { innerHTML: markup }).firstElementChild;

function download(name, type, text) {
  const href = URL.createObjectURL(new Blob([text], { type }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
