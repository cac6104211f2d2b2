// The other side of a summary: the list of its nets.

const NETS_AT_ONCE = 200;

const coveredShare = (net) => net.covered / Math.max(net.size, 1);
const usesIn = (net) => net.fragments.reduce((sum, [, uses]) => sum + uses, 0);
/** Equal nets come before all others. */
const closeness = (net) => Math.sign(equalNets(net)) + (net.closest[0]?.[1] ?? 0);
const NET_ORDERS = {
  alike: (a, b) => closeness(b) - closeness(a) || b.size - a.size,
  name: () => 0,
  most: (a, b) => coveredShare(b) - coveredShare(a) || b.size - a.size,
  least: (a, b) => coveredShare(a) - coveredShare(b) || b.size - a.size,
  largest: (a, b) => b.size - a.size,
};

function netRow(net) {
  const [other] = relativesOf(net);
  const further = equalNets(net) - 1;
  const more = further > 0 ? element("span", { className: "size" }, ` and ${grouped(further)} more`) : null;
  const alike = other
    ? [element("span", {}, usesLink(other.name), more, " ", copyBadge(other)), likenessText(other)]
    : ["", ""];
  return tableRow("td", [usesLink(net.name), grouped(net.size), grouped(usesIn(net)), coveredBar(net), ...alike]);
}

/** As in pspan's other CSV files, text that a spreadsheet would take for a formula gets a leading quote. */
function csvCell(value) {
  const text = String(value).replace(/^(?='*[=+\-@])/, "'");
  return /[",]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function saveNetList(nets) {
  const header = ["net", "transitions", "uses", "covered", "most_alike", "likeness", "equal", "equal_nets", "differs_in"];
  const rows = nets.map((net) => {
    const { name = "", likeness = "", isEqual = false, differences } = relativesOf(net)[0] ?? {};
    const differsIn = differences?.join(" | ") ?? (isEqual ? "not compared" : "");
    return [net.name, net.size, usesIn(net), net.covered, name, likeness, isEqual, equalNets(net), differsIn];
  });
  download(
    "nets.csv",
    "text/csv",
    `\ufeff${[header, ...rows].map((row) => `${row.map(csvCell).join(",")}\n`).join("")}`,
  );
}

function setUpNetList() {
  const fields = byId("net-filters").elements;
  const rows = byId("net-rows");
  let matches = [];
  function showMore() {
    rows.append(...matches.slice(rows.children.length, rows.children.length + NETS_AT_ONCE).map(netRow));
    byId("more-nets").hidden = rows.children.length >= matches.length;
  }
  function refresh() {
    const words = wordsOf(fields.name.value);
    matches = wholeNets.filter((net) => words.every((word) => searchable(net.name).includes(word)));
    matches.sort(NET_ORDERS[fields.order.value]);
    byId("net-tally").textContent = tally(matches.length, wholeNets.length, "net");
    rows.replaceChildren();
    showMore();
  }
  byId("net-filters").addEventListener("input", refresh);
  byId("more-nets").addEventListener("click", showMore);
  byId("save-nets").addEventListener("click", () => saveNetList(matches));
  refresh();
}

/** Shows the side "fragments" or "nets". */
function showSide(side) {
  for (const tab of byId("sides").children) {
    tab.setAttribute("aria-selected", tab.value === side);
    byId(tab.value).hidden = tab.value !== side;
  }
}

if (isSummary && wholeNets.length) {
  setUpNetList();
  for (const tab of byId("sides").children) tab.addEventListener("click", () => showSide(tab.value));
  byId("sides").hidden = false;
}
