// The list of cards. Only the cards that have been scrolled to exist, so thousands cost little.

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

const fields = byId("filters").elements;
let matches = [];
let markChart = () => {};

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
  // An empty field is NaN, which no value is below or above.
  const [minSize, maxSize, minSupport, maxSupport] = BOUNDS.map((name) => fields[name].valueAsNumber);
  const isOutside = ({ size, support }) =>
    size < minSize || size > maxSize || support < minSupport || support > maxSupport;
  matches = entriesWith(fields.text.value).filter((entry) => !isOutside(entry));
  if (fields.blocks.checked) matches = matches.filter((entry) => entry.blocks);
  const { shown, folded } = groups ? narrowFindings(matches, fields) : { shown: matches, folded: 0 };
  matches = shown.sort(ORDERS[fields.order.value]);

  const rest = folded ? `, with ${counted(folded, "variant")} folded` : "";
  byId("tally").textContent = tally(matches.length, entries.length, noun) + rest;
  const nothing = entries.length ? `No ${noun} in this report matches.` : `There is no ${noun} to show.`;
  byId("list").replaceChildren(...(matches.length ? [] : [element("p", { className: "empty" }, nothing)]));
  showMore();
  markChart(isChosen);
  scrollTo(0, Math.min(scrollY, document.querySelector("header").offsetHeight));
}

function isChosen(bounds) {
  return BOUNDS.every((name) => fields[name].valueAsNumber === bounds[name]);
}

const unset = (names) => Object.fromEntries(names.map((name) => [name, null]));
const NO_FILTERS = unset(["text", "side", "variantsOf", "blocks", ...BOUNDS]);

/** Follows a link to the cards that pass `filters`. The link is then gone, so the first card takes the focus. */
function goToCards(filters) {
  go({ ...NO_VIEW, ...NO_FILTERS, tab: null, ...filters });
  byId("list").querySelector("h2")?.focus();
}

const goToEntry = (entry) => goToCards({ text: entry.id });

if (noun === "net") {
  byId("support-range").hidden = true;
  fields.order.querySelectorAll("[value=frequent], [value=rare]").forEach((option) => option.remove());
} else if (groups) {
  setUpComparison(fields);
} else if (counts.length) {
  markChart = drawChart(byId("chart"), counts, (bounds) => {
    go({ tab: null, ...(isChosen(bounds) ? unset(BOUNDS) : bounds) });
  });
}
if (isSummary) {
  byId("support-range").querySelector("legend").textContent = "Uses";
  [fields.minSupport.ariaLabel, fields.maxSupport.ariaLabel] = ["Fewest uses", "Most uses"];
  const texts = { number: "Greatest saving first", frequent: "Most used first", rare: "Least used first" };
  for (const option of fields.order.options) option.text = texts[option.value] ?? option.text;
  byId("chart-title").textContent = "Fragments by size and uses";
  byId("blocks-only").hidden = entries.every((entry) => entry.blocks) || !entries.some((entry) => entry.blocks);
}
byId(isSummary ? "about-fragments" : groups ? "about-findings" : "about-patterns").hidden = false;
// What was searched for by name is expected in the order given, and changes by their size.
if (isSummary || groups || entries.some((entry) => entry.name || entry.change)) fields.order.value = "number";

followForm(byId("filters"), "", refresh);
byId("more").addEventListener("click", showMore);
byId("clear").addEventListener("click", () => go(NO_FILTERS));
new IntersectionObserver((seen) => seen.at(-1).isIntersecting && showMore(), { rootMargin: "400px" }).observe(
  byId("more"),
);
