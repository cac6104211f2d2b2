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
  alike.push(changesLink(net, other) ?? "");
  return tableRow("td", [usesLink(net.name), grouped(net.size), grouped(usesIn(net)), coveredBar(net), ...alike]);
}

/** As in pspan's other CSV files, text that a spreadsheet would take for a formula gets a leading quote. */
function csvCell(value) {
  const text = String(value).replace(/^(?='*[=+\-@])/, "'");
  return /[",;]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function saveNetList(nets) {
  const header = ["net", "transitions", "uses", "covered", "most_alike", "likeness", "equal", "equal_nets", "differs_in"];
  header.push("only_here", "only_there", "joined_otherwise");
  const rows = nets.map((net) => {
    const [other = {}] = relativesOf(net);
    const { name = "", likeness = "", isEqual = false, differences } = other;
    const steps = changedSteps(other).map((names) => names.join(" | "));
    const differsIn = differences?.join(" | ") ?? (isEqual ? "not compared" : "");
    return [net.name, net.size, usesIn(net), net.covered, name, likeness, isEqual, equalNets(net), differsIn, ...steps];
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
  followForm(byId("net-filters"), "nets.", refresh);
  byId("more-nets").addEventListener("click", showMore);
  byId("save-nets").addEventListener("click", () => saveNetList(matches));
}

if (isSummary && wholeNets.length) {
  setUpNetList();
  byId("sides").hidden = false;
}
