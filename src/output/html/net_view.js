// A whole net in the viewer: with one occurrence of a pattern, or with all uses of a summary.

/** From this share of both nets on, two are near copies. */
const NEAR_COPY = 0.8;

const TOO_LARGE = "This net is too large to draw.";
const NO_ROOM = "The report has no room left to draw this net.";
const apology = (text) => element("p", { className: "empty" }, text);

/** A net's name, as a link if the report holds the net. */
const netLink = (name, open, text = name) => (netByName.has(name) ? link(text, () => open(netByName.get(name))) : text);
const usesLink = (name) => netLink(name, showUses, shortName(name));

async function showOccurrence(net, entry, ids) {
  const drawing = await net.drawing();
  const title = `${titleOf(entry.number)} in ${net.name}`;
  if (!drawing.svg) return view(title, apology(TOO_LARGE));
  const transitions = ids.map((id) => drawing.ids.indexOf(id));
  view(title, markedDrawing(drawing, [{ transitions, colour: 1, tag: titleOf(entry.number), group: entry.number }]));
}

/** The share of the larger of two nets that their common uses cover. */
const likeness = (net, [, shared, size]) => shared / Math.max(net.size, size);

function copyBadge(net, other) {
  const text = likeness(net, other) === 1 ? "same fragments" : "near copy";
  return likeness(net, other) >= NEAR_COPY ? element("span", { className: "badge" }, text) : null;
}

function coveredBar(net) {
  const meter = element("meter", { max: Math.max(net.size, 1), value: net.covered, ariaHidden: "true" });
  return element("span", { className: "covered" }, meter, share(net.covered, net.size));
}

/** `stressed` is the number of a fragment to bring out, or null. */
async function showUses(net, stressed = null) {
  const drawing = await net.drawing?.();
  const fragments = new Map(net.fragments.map(([number, uses], colour) => [number, { uses, colour, seen: 0 }]));
  const marks = (drawing?.uses ?? []).map(([number, transitions]) => {
    const fragment = fragments.get(number);
    const tag = fragment.uses > 1 ? `${titleOf(number)}.${++fragment.seen}` : titleOf(number);
    return { transitions, colour: fragment.colour, tag, group: number };
  });
  const picture = drawing?.svg ? markedDrawing(drawing, marks) : apology(drawing ? TOO_LARGE : NO_ROOM);

  const keys = new Map();
  function choose(number) {
    stressed = number;
    stress(picture, number);
    keys.forEach((key, own) => key.setAttribute("aria-pressed", own === number));
  }
  function fragmentRow([number, { uses, colour }]) {
    const entry = entryByNumber.get(number);
    const toggle = () => choose(stressed === number ? null : number);
    const key = element("button", { type: "button", className: "key", title: "Bring out its uses", onclick: toggle });
    key.append(titleOf(number));
    keys.set(number, paint(key, colour));
    const times = counted(uses, "use");
    if (!entry) return element("li", {}, key, element("span", {}, `${times}; not listed in this report`));
    const text = `${times} of ${counted(entry.size, "transition")}`;
    const steps = element("span", { className: "steps" }, entry.steps.join(" · "));
    return element("li", {}, key, element("span", {}, link(text, () => goToFragment(entry)), steps));
  }
  function closeRow(other) {
    const [name, shared, size] = other;
    const text = `${counted(shared, "transition")}: ${share(shared, net.size)} of this net, ${share(shared, size)} of that`;
    const note = element("span", { className: "note" }, text);
    return element("li", {}, element("span", {}, usesLink(name), " ", copyBadge(net, other), note));
  }
  const section = (heading, className, rows) =>
    rows.length ? [element("h3", {}, heading), element("ul", { className }, ...rows)] : [];

  view(net.name, picture, [
    element("h3", {}, "Covered"),
    element("p", {}, coveredBar(net), ` (${grouped(net.covered)} of ${counted(net.size, "transition")})`),
    ...section("Shares most with", "closest", net.closest.map(closeRow)),
    ...section("Fragments", "fragments", [...fragments].map(fragmentRow)),
  ]);
  choose(stressed);
}

function goToFragment(entry) {
  byId("viewer").close();
  dispatchEvent(new CustomEvent("fragment", { detail: entry }));
}
