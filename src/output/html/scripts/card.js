// The card of one net, pattern, fragment or finding.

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

/** `nets` are the first of the `support` nets that the `heading` speaks of. */
function containingNets(entry, heading, nets, support) {
  const row = ([name, ids, howOften]) => [element("span", {}, netLink(name, entry), howOften), ids.join(", ")];
  return unfolding(heading, () => [
    table(["Net", "Transition ids"], nets.map(row)),
    nets.length < support &&
      note(`These are the first ${grouped(nets.length)}. To get them all, use --where --format jsonl.`),
    nets.some(([name]) => !netByName.has(name)) && note("The report has no room to draw the nets without a link."),
    idNote(entry),
  ]);
}

function usingNets(entry) {
  return unfolding(`Used in ${counted(entry.usedIn, "net")}`, () => {
    const rows = wholeNets.flatMap((net) => {
      const [, uses, blocks] = net.fragments.find(([number]) => number === entry.number) ?? [];
      if (!uses) return [];
      return [
        [
          netLink(net.name, entry),
          element("span", {}, grouped(uses), " ", blockBadge(blocks, uses)),
        ],
      ];
    });
    const rest = `The report lists ${grouped(rows.length)} of them. To get them all, use --where --format jsonl.`;
    return [table(["Net", "Uses"], rows), rows.length < entry.usedIn && note(rest), idNote(entry)];
  });
}

function whereItIs(entry, lists) {
  if (isSummary) return [usingNets(entry)];
  if (groups) return [...groups.map((_, side) => groupBar(entry, side, lists[side] ?? [])), variantsLine(entry)];
  const [nets] = lists;
  if (!nets?.length) return [];
  if (entry.change?.[1] === null) return [containingNets(entry, "Still found in", nets, nets.length)];
  return [containingNets(entry, `Found in ${counted(entry.support, "net")}`, nets, entry.support)];
}

function spellingsBehind(labels) {
  const list = (label) =>
    spellings.get(label).map(([text, nets]) => element("div", {}, `${text} (${counted(nets, "net")})`));
  const row = (label) => [label, element("div", {}, ...list(label))];
  return unfolding(`Spellings behind ${counted(labels.length, "label")}`, () => [
    table(["Label", "Spellings"], labels.map(row)),
  ]);
}

function figures(entry) {
  const pill = (text) => element("span", { className: "support" }, text);
  const size = counted(entry.size, "transition");
  const plain = (text) => element("span", { className: "size" }, text);
  if (groups) return [sidePill(entry.side), plain(`${size} · adjusted p ${entry.p}`)];
  if (isSummary) {
    const saving = plain(`${size} · saves ${grouped(entry.saving)}`);
    return [pill(counted(entry.support, "use")), saving, blockBadge(entry.blocks, entry.support)];
  }
  if (entry.support === null) return [plain(size)];
  const supports = (entry.change ?? [entry.support]).map((nets) => (nets === null ? "infrequent" : grouped(nets)));
  return [pill(`support ${supports.join(" → ")}${entry.share ? ` · ${entry.share}` : ""}`), plain(size)];
}

/** Names the diagram that a picture was cut from, whose names need not be those of the others. */
function excerptSource(entry, name) {
  return element("p", { className: "note source" }, "As drawn in ", netLink(name, entry, shortName(name)));
}

const headingOf = (entry) => `${titleOf(entry.number)}${entry.name ? ` ${entry.name}` : ""}`;

function picturesOf({ svg: markup, excerpt }) {
  const cut = () => drawExcerpt(netByName.get(excerpt.net).diagram(), excerpt.transitions) ?? drawingOf(markup);
  return { net: () => drawingOf(markup), diagram: excerpt && cut };
}

const enlargedView = (entry) => ({ title: headingOf(entry), panes: [{ pictures: picturesOf(entry.details()) }] });

function card(entry) {
  const details = entry.details();
  const { pnml, lists, excerpt } = details;
  const button = (text, onclick) => element("button", { type: "button", onclick }, text);
  const pictures = picturesOf(details);
  const open = () => go({ ...NO_VIEW, pattern: entry.number });
  const save = () => download(`${noun}-${entry.id?.slice(0, 8) ?? entry.number}.pnml`, "application/xml", pnml);
  const merged = entry.labels.filter((label) => spellings.has(label));

  const frame = element("div", { className: "drawing", onclick: open });
  frame.redraw = () => {
    const picture = pictureFrom(pictures);
    picture.style.setProperty("--readable", `${picture.viewBox.baseVal.width * LEAST_READABLE}px`);
    frame.replaceChildren(picture);
  };
  frame.redraw();

  return element(
    "article",
    {},
    element(
      "div",
      { className: "title" },
      element("h2", { title: entry.id ?? "", tabIndex: -1 }, headingOf(entry)),
      ...figures(entry),
      element("span", { className: "actions" }, button("Enlarge", open), button("Save PNML", save)),
    ),
    frame,
    excerpt && excerptSource(entry, excerpt.net),
    ...whereItIs(entry, lists),
    merged.length ? spellingsBehind(merged) : null,
  );
}
