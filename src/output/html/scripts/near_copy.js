// A net beside its near copy, with the steps that differ named and marked.

const EXTRA = { colour: 7, tag: "only here", group: "extra" };
const REJOINED = { colour: 1, tag: "joined otherwise", group: "rejoined" };
/** A link names so many steps of each kind. */
const STEPS_IN_LINK = 3;

const stepNames = (steps) => steps.map(([, name]) => name);

/** The names of the steps that only a net has, that only its near copy has, and that they join otherwise. */
function changedSteps({ changes }) {
  const [here, there] = changes ?? [];
  return [here?.extra, there?.extra, here?.rejoined].map((steps) => stepNames(steps ?? []));
}

function listOf(names, most = Infinity) {
  const rest = names.length > most ? ` and ${grouped(names.length - most)} more` : "";
  return names.slice(0, most).map((name) => `“${name}”`).join(", ") + rest;
}

/** Says how `net` differs from the `other`, and opens the two. Null unless they are near copies. */
function changesLink(net, other) {
  if (!other?.changes) return null;
  const verbs = ["has", "lacks", "rejoins"];
  const clauses = changedSteps(other).map((names, at) => names.length && `${verbs[at]} ${listOf(names, STEPS_IN_LINK)}`);
  const text = clauses.filter(Boolean).join("; ") || "differs in no single step";
  const open = link(text, () => go({ ...NO_VIEW, net: net.name, beside: other.name }));
  return Object.assign(open, { className: "link changes", title: "Show the two side by side" });
}

async function pairView(net, other) {
  async function pane(name, { extra, rejoined }) {
    const whole = netByName.get(name) ?? { name };
    const marks = [
      { ...EXTRA, transitions: extra.map(([at]) => at) },
      { ...REJOINED, transitions: rejoined.map(([at]) => at) },
    ];
    const lines = [
      extra.length && `Only here: ${listOf(stepNames(extra))}.`,
      rejoined.length && `Joined otherwise: ${listOf(stepNames(rejoined))}.`,
    ];
    const text = lines.filter(Boolean).join(" ") || "No step of its own.";
    const caption = element("figcaption", {}, usesLink(name), note(text));
    return { pictures: markedPictures(whole, await whole.drawing?.(), marks), caption };
  }
  const panes = await Promise.all([net.name, other.name].map((name, side) => pane(name, other.changes[side])));
  return { title: `${shortName(net.name)} beside ${shortName(other.name)}`, panes };
}
