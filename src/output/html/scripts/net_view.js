// A whole net in the viewer: with one occurrence of a pattern, or with all uses of a summary.

const TOO_LARGE = "This net is too large to draw.";
const NO_ROOM = "The report has no room left to draw this net.";
const apology = (text) => element("p", { className: "empty" }, text);

const openNet = (name, entry = null) => go({ ...NO_VIEW, net: name, pattern: entry?.number ?? null });

/** A net's name, as a link if the report holds the net. It opens with `entry` marked. */
const netLink = (name, entry, text = name) => (netByName.has(name) ? link(text, () => openNet(name, entry)) : text);
const usesLink = (name) => netLink(name, null, shortName(name));

function markedPictures(net, drawing, marks) {
  return {
    net: () => (drawing?.svg ? markedNet(drawing, marks) : apology(drawing ? TOO_LARGE : NO_ROOM)),
    diagram: drawing?.svg && net.diagram ? () => markedDiagram(net.diagram(), drawing, marks) : null,
  };
}

async function occurrenceView(net, entry) {
  const { lists } = entry.details();
  const [, ids] = lists.flat().find(([name]) => name === net.name) ?? [];
  if (!ids) return null;
  const drawing = await net.drawing();
  const transitions = ids.map((id) => drawing.ids?.indexOf(id));
  const mark = { transitions, colour: 1, tag: titleOf(entry.number), group: entry.number };
  return { title: `${mark.tag} in ${net.name}`, panes: [{ pictures: markedPictures(net, drawing, [mark]) }] };
}

/** The nets that are most like one, the most alike first. Two diagrams that differ are not equal, though their nets are. */
function relativesOf(net) {
  return net.closest.map(([name, likeness, differences, changes], at) => {
    return { name, likeness, differences, changes, isEqual: at < net.copies && !differences?.length };
  });
}

const equalNets = (net) => net.copies - net.unlikeCopies;

/** Nets may have all nodes in common and yet join them otherwise. Only equal ones get 100%. */
const likenessText = ({ likeness, isEqual }) => (isEqual ? "100%" : share(Math.min(likeness, 0.999), 1));

function copyBadge({ changes, isEqual, differences }) {
  if (differences?.length) return badge(`other ${differences.join(", ")}`, "near", "The same steps and flows");
  if (isEqual && differences) return badge("equal", "equal", "The same steps, flows, flow names, lanes and task types");
  if (isEqual) return badge("equal", "equal", "The same net. Flow names, lanes and task types were not compared.");
  return changes ? badge("near copy", "near") : null;
}

function blockBadge(blocks, uses) {
  const text = blocks < uses ? counted(blocks, "block") : uses > 1 ? "all blocks" : "block";
  return blocks ? badge(text, "block", "A block has one way in and one way out, and could become a subprocess") : null;
}

function coveredBar(net) {
  const meter = element("meter", { max: Math.max(net.size, 1), value: net.covered, ariaHidden: "true" });
  return element("span", { className: "covered" }, meter, share(net.covered, net.size));
}

/** `stressed` is the number of a fragment to bring out, or null. */
async function usesView(net, stressed) {
  const drawing = await net.drawing?.();
  const fragments = new Map(
    net.fragments.map(([number, uses, blocks], colour) => [number, { uses, blocks, colour, seen: 0 }]),
  );
  if (!fragments.has(stressed)) stressed = null;
  const marks = (drawing?.uses ?? []).map(([number, transitions, isBlock]) => {
    const fragment = fragments.get(number);
    const tag = fragment.uses > 1 ? `${titleOf(number)}.${++fragment.seen}` : titleOf(number);
    return { transitions, colour: fragment.colour, tag, group: number, isBlock };
  });
  const pictures = markedPictures(net, drawing, marks);
  const withStress = (make) => make && (() => stress(make(), stressed));

  const keys = new Map();
  function choose(number) {
    stressed = number;
    stress(byId("viewer"), number);
    keys.forEach((key, own) => key.setAttribute("aria-pressed", own === number));
    byId("viewer").querySelector(".stage").showMarks();
  }
  function fragmentRow([number, { uses, blocks, colour }]) {
    const entry = entryByNumber.get(number);
    const toggle = () => choose(stressed === number ? null : number);
    const key = element("button", { type: "button", className: "key", title: "Bring out its uses", onclick: toggle });
    key.append(titleOf(number));
    key.ariaPressed = number === stressed;
    keys.set(number, paint(key, colour));
    const times = counted(uses, "use");
    if (!entry) return element("li", {}, key, element("span", {}, `${times}; not listed in this report`));
    const text = `${times} of ${counted(entry.size, "transition")}`;
    const steps = element("span", { className: "steps" }, entry.steps.join(" · "));
    return element(
      "li",
      {},
      key,
      element(
        "span",
        {},
        link(text, () => goToEntry(entry)),
        " ",
        blockBadge(blocks, uses),
        steps,
      ),
    );
  }
  function closeRow(other) {
    const name = element("span", {}, usesLink(other.name), " ", copyBadge(other), changesLink(net, other));
    return element("li", {}, element("b", { className: "likeness" }, likenessText(other)), name);
  }
  const section = (heading, className, rows) =>
    rows.length ? [element("h3", {}, heading), element("ul", { className }, ...rows)] : [];

  const beside = [
    element("h3", {}, "Covered"),
    element("p", {}, coveredBar(net), ` (${grouped(net.covered)} of ${counted(net.size, "transition")})`),
    ...section("Fragments", "fragments", [...fragments].map(fragmentRow)),
    ...section("Most alike", "closest", relativesOf(net).map(closeRow)),
    ...(equalNets(net) > net.closest.length ? [note(`In all, ${grouped(equalNets(net))} nets are equal to it.`)] : []),
  ];
  const panes = [{ pictures: { net: withStress(pictures.net), diagram: withStress(pictures.diagram) } }];
  return { title: net.name, panes, beside };
}
