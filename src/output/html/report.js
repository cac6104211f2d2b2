// The list of patterns. Only the cards that have been scrolled to exist, so thousands cost little.

const CARDS_AT_ONCE = 30;
/** Fewer cards come at once when their patterns are large. */
const TRANSITIONS_AT_ONCE = 200;
const BOUNDS = ["minSize", "maxSize", "minSupport", "maxSupport"];
const ORDERS = {
  largest: (a, b) => b.size - a.size || b.support - a.support,
  smallest: (a, b) => a.size - b.size || b.support - a.support,
  frequent: (a, b) => b.support - a.support || b.size - a.size,
  rare: (a, b) => a.support - b.support || b.size - a.size,
  number: (a, b) => a.number - b.number,
};

const { noun, counts } = JSON.parse(byId("summary").textContent);
const fields = byId("filters").elements;
const searchable = (text) => text.normalize("NFC").toLowerCase();
const linesOf = (id) => byId(id).textContent.split("\n").slice(0, -1);
const detailLines = linesOf("details");
const entries = linesOf("facts").map((line, index) => {
  const facts = JSON.parse(line);
  const text = searchable([...facts.labels, facts.name ?? ""].join("\n"));
  return { ...facts, text, details: () => JSON.parse(detailLines[index]) };
});
let matches = [];
let markChart = () => {};

function containingNets(entry, nets) {
  const row = (tag, texts) => element("tr", {}, ...texts.map((text) => element(tag, {}, text)));
  const details = element("details", {}, element("summary", {}, `Found in ${counted(entry.support, "net")}`));
  function fill() {
    const table = element("table", {}, row("th", ["Net", "Transition ids"]), ...nets.map((net) => row("td", net)));
    details.append(element("div", { className: "nets" }, table));
    if (nets.length < entry.support) {
      const note = `These are the first ${grouped(nets.length)}. To get them all, use --where --format jsonl.`;
      details.append(element("p", { className: "note" }, note));
    }
    details.append(element("p", { className: "note" }, "Pattern id ", element("span", { className: "id" }, entry.id)));
  }
  details.addEventListener("toggle", fill, { once: true });
  return details;
}

function card(entry) {
  const { svg: markup, pnml, nets } = entry.details();
  const title = `#${entry.number}${entry.name ? ` ${entry.name}` : ""}`;
  const support = `support ${grouped(entry.support ?? 0)}${entry.share ? ` · ${entry.share}` : ""}`;
  const button = (text, onclick) => element("button", { type: "button", onclick }, text);
  const open = () => enlarge(title, markup);
  const save = () => download(`${noun}-${entry.id?.slice(0, 8) ?? entry.number}.pnml`, pnml);

  return element(
    "article",
    {},
    element(
      "div",
      { className: "title" },
      element("h2", { title: entry.id ?? "" }, title),
      entry.support === null ? null : element("span", { className: "support" }, support),
      element("span", { className: "size" }, counted(entry.size, "transition")),
      element("span", { className: "actions" }, button("Enlarge", open), button("Save PNML", save)),
    ),
    element("div", { className: "drawing", onclick: open }, drawingOf(markup)),
    nets?.length ? containingNets(entry, nets) : null,
  );
}

function showMore() {
  let shown = byId("list").querySelectorAll("article").length;
  let transitions = 0;
  for (const entry of matches.slice(shown, shown + CARDS_AT_ONCE)) {
    byId("list").append(card(entry));
    shown += 1;
    transitions += entry.size;
    if (transitions >= TRANSITIONS_AT_ONCE) break;
  }
  byId("more").hidden = shown >= matches.length;
}

function refresh() {
  const words = searchable(fields.text.value).split(/\s+/).filter(Boolean);
  // An empty field is NaN, which no value is below or above.
  const [minSize, maxSize, minSupport, maxSupport] = BOUNDS.map((name) => fields[name].valueAsNumber);
  const isOutside = ({ size, support }) =>
    size < minSize || size > maxSize || support < minSupport || support > maxSupport;
  // Any short word of the letters a to f is the start of some id.
  const has = (entry, word) => entry.text.includes(word) || (word.length >= 8 && entry.id?.startsWith(word));
  matches = entries.filter((entry) => !isOutside(entry) && words.every((word) => has(entry, word)));
  matches.sort(ORDERS[fields.order.value]);

  const all = counted(entries.length, noun);
  byId("tally").textContent = matches.length < entries.length ? `${grouped(matches.length)} of ${all}` : all;
  const nothing = entries.length ? `No ${noun} in this report matches.` : `There is no ${noun} to show.`;
  byId("list").replaceChildren(...(matches.length ? [] : [element("p", { className: "empty" }, nothing)]));
  showMore();
  markChart(isChosen);
  scrollTo(0, Math.min(scrollY, document.querySelector("header").offsetHeight));
}

function isChosen(bounds) {
  return BOUNDS.every((name) => fields[name].valueAsNumber === bounds[name]);
}

function setBounds(bounds) {
  for (const name of BOUNDS) fields[name].value = bounds[name] ?? "";
  refresh();
}

if (noun === "net") {
  byId("support-range").hidden = true;
  fields.order.querySelectorAll("[value=frequent], [value=rare]").forEach((option) => option.remove());
} else if (counts.length) {
  markChart = drawChart(byId("chart"), counts, (bounds) => setBounds(isChosen(bounds) ? {} : bounds));
}
// What was searched for by name is expected in the order given.
if (entries.some((entry) => entry.name)) fields.order.value = "number";

byId("filters").addEventListener("input", refresh);
byId("filters").addEventListener("submit", (event) => event.preventDefault());
byId("more").addEventListener("click", showMore);
byId("clear").addEventListener("click", () => {
  fields.text.value = "";
  setBounds({});
});
new IntersectionObserver((seen) => seen.at(-1).isIntersecting && showMore(), { rootMargin: "400px" }).observe(byId("more"));
refresh();
