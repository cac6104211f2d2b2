// The other side of a summary: the list of its nets.

const NETS_AT_ONCE = 200;

const coveredShare = (net) => net.covered / Math.max(net.size, 1);
/** The closest net that is most like it as a whole. */
const mostAlike = (net) => net.closest.reduce((a, b) => (likeness(net, b) > likeness(net, a) ? b : a), ["", 0, 1]);
const NET_ORDERS = {
  alike: (a, b) => likeness(b, mostAlike(b)) - likeness(a, mostAlike(a)) || b.size - a.size,
  name: () => 0,
  most: (a, b) => coveredShare(b) - coveredShare(a) || b.size - a.size,
  least: (a, b) => coveredShare(a) - coveredShare(b) || b.size - a.size,
  largest: (a, b) => b.size - a.size,
};

function netRow(net) {
  const other = mostAlike(net);
  const [name, shared] = other;
  const uses = net.fragments.reduce((sum, [, uses]) => sum + uses, 0);
  const alike = shared ? element("span", {}, usesLink(name), " ", copyBadge(net, other)) : "";
  const cells = [grouped(net.size), grouped(uses), coveredBar(net), alike, shared ? share(shared, net.size) : ""];
  return tableRow("td", [usesLink(net.name), ...cells]);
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
