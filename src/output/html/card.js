// The card of one net, pattern or fragment.

const tableRow = (tag, cells) => element("tr", {}, ...cells.map((cell) => element(tag, {}, cell)));
const note = (...children) => element("p", { className: "note" }, ...children);

/** A part of a card whose content is made when it is first opened. */
function unfolding(heading, content) {
  const details = element("details", {}, element("summary", {}, heading));
  details.addEventListener("toggle", () => details.append(...content().filter(Boolean)), { once: true });
  return details;
}

function table(headings, rows) {
  const body = rows.map((row) => tableRow("td", row));
  return element("div", { className: "nets" }, element("table", {}, tableRow("th", headings), ...body));
}

const idNote = (entry) => note("Pattern id ", element("span", { className: "id" }, entry.id));

function containingNets(entry, nets) {
  const row = ([name, ids, howOften]) => {
    const net = netLink(name, (net) => showOccurrence(net, entry, ids));
    return [element("span", {}, net, howOften), ids.join(", ")];
  };
  return unfolding(`Found in ${counted(entry.support, "net")}`, () => [
    table(["Net", "Transition ids"], nets.map(row)),
    nets.length < entry.support &&
      note(`These are the first ${grouped(nets.length)}. To get them all, use --where --format jsonl.`),
    nets.some(([name]) => !netByName.has(name)) && note("The report has no room to draw the nets without a link."),
    idNote(entry),
  ]);
}

function usingNets(entry) {
  return unfolding(`Used in ${counted(entry.usedIn, "net")}`, () => {
    const rows = wholeNets.flatMap((net) => {
      const uses = net.fragments.find(([number]) => number === entry.number)?.[1];
      return uses ? [[link(net.name, () => showUses(net, entry.number)), grouped(uses)]] : [];
    });
    const rest = `The report lists ${grouped(rows.length)} of them. To get them all, use --where --format jsonl.`;
    return [table(["Net", "Uses"], rows), rows.length < entry.usedIn && note(rest), idNote(entry)];
  });
}

function spellingsBehind(labels) {
  const list = (label) => spellings.get(label).map(([text, nets]) => element("div", {}, `${text} (${counted(nets, "net")})`));
  const row = (label) => [label, element("div", {}, ...list(label))];
  return unfolding(`Spellings behind ${counted(labels.length, "label")}`, () => [table(["Label", "Spellings"], labels.map(row))]);
}

function figures(entry) {
  const pill = (text) => element("span", { className: "support" }, text);
  const size = counted(entry.size, "transition");
  const plain = (text) => element("span", { className: "size" }, text);
  if (isSummary) return [pill(counted(entry.support, "use")), plain(`${size} · saves ${grouped(entry.saving)}`)];
  if (entry.support === null) return [plain(size)];
  return [pill(`support ${grouped(entry.support)}${entry.share ? ` · ${entry.share}` : ""}`), plain(size)];
}

function card(entry) {
  const { svg: markup, pnml, nets } = entry.details();
  const title = `${titleOf(entry.number)}${entry.name ? ` ${entry.name}` : ""}`;
  const button = (text, onclick) => element("button", { type: "button", onclick }, text);
  const open = () => view(title, drawingOf(markup));
  const save = () => download(`${noun}-${entry.id?.slice(0, 8) ?? entry.number}.pnml`, pnml);
  const merged = entry.labels.filter((label) => spellings.has(label));

  return element(
    "article",
    {},
    element(
      "div",
      { className: "title" },
      element("h2", { title: entry.id ?? "" }, title),
      ...figures(entry),
      element("span", { className: "actions" }, button("Enlarge", open), button("Save PNML", save)),
    ),
    element("div", { className: "drawing", onclick: open }, drawingOf(markup)),
    isSummary ? usingNets(entry) : null,
    nets?.length ? containingNets(entry, nets) : null,
    merged.length ? spellingsBehind(merged) : null,
  );
}
