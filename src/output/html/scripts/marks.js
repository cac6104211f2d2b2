// Marks sets of transitions in a drawn net: by a colour, and by a heavy outline and a tag for those who cannot see it.

/** Each is a fill and a darker line. */
const COLOURS = [
  ["#bcd7fb", "#1a56b0"], ["#fed5a3", "#a85200"], ["#b4e8c8", "#13703c"], ["#f9c3dc", "#a81f62"],
  ["#d9c9f7", "#5e35b1"], ["#f3eb9c", "#6f6400"], ["#abe6ea", "#006b75"], ["#fbbdb4", "#b3261e"],
  ["#d3e6a4", "#4c6b00"], ["#dccbbd", "#6d4527"],
];

function paint(node, colour) {
  const [fill, line] = COLOURS[colour % COLOURS.length];
  node.style.setProperty("--fill", fill);
  node.style.setProperty("--line", line);
  return node;
}

/** A mark is { transitions, colour, tag, group, isBlock }. What it marks bears its `group`. */
function applyMark(node, mark) {
  node.classList.add("marked");
  node.dataset.group = mark.group;
  return paint(node, mark.colour);
}

/** A mark's tag on an upper edge. That of a block ends in the sign of a subprocess. */
function tagAt(centre, top, mark) {
  const [letters, sign] = [6 * mark.tag.length + 6, mark.isBlock ? 9 : 0];
  const left = centre - (letters + sign) / 2;
  const tag = svgElement(
    "g",
    { class: "tag" },
    svgElement("rect", { x: left, y: top - 9, width: letters + sign, height: 12, rx: 3 }),
    svgElement("text", { x: left + letters / 2, y: top + 0.5 }, mark.tag),
  );
  const path = `M${left + letters - 1} ${top - 6.5}h7v7h-7zm3.5 1.5v4m-2 -2h4`;
  if (mark.isBlock) tag.append(svgElement("path", { class: "block", d: path }));
  return applyMark(tag, mark);
}

/** What pointing at a transition shows. */
function tooltip({ ids, rewritten }, at, mark) {
  const lines = [ids[at], rewritten?.[at] && `Compared as: ${rewritten[at]}`, mark?.isBlock && "In a block", mark?.tag];
  return svgElement("title", {}, lines.filter(Boolean).join("\n"));
}

const marksByTransition = (marks) => new Map(marks.flatMap((mark) => mark.transitions.map((at) => [at, mark])));

/** A place gets a mark's colour if no other mark touches it. */
function markedNet(drawing, marks) {
  const svg = drawingOf(drawing.svg);
  svg.classList.add("whole");
  const markAt = marksByTransition(marks);
  for (const box of svg.querySelectorAll("[data-transition]")) {
    const at = Number(box.dataset.transition);
    const mark = markAt.get(at);
    if (!box.hasAttribute("rx")) box.classList.add("silent");
    box.append(tooltip(drawing, at, mark));
    if (mark) {
      const [x, y, width] = ["x", "y", "width"].map((name) => Number(box.getAttribute(name)));
      applyMark(box, mark);
      svg.append(tagAt(x + width / 2, y, mark));
    }
  }
  for (const place of svg.querySelectorAll("[data-touches]")) {
    const around = new Set(place.dataset.touches.split(" ").map((at) => markAt.get(Number(at))).filter(Boolean));
    if (around.size === 1) applyMark(place, [...around][0]);
  }
  return svg;
}

/** Flows meet a shape in the middle of a side, so its tag goes to a corner, and away from a name above it. */
function tagSpot({ points, x, y, width, height, caption }) {
  if (points) return middleOf(points).point.map((at, axis) => at + 3 * axis);
  if (width > TASK_SIDE * 0.7) return [x + width - 22, y + 3];
  const isNamedAbove = caption && centreOf(caption.box)[1] < y + height / 2;
  return [x + width + 8, isNamedAbove ? y + height + 2 : y + 5];
}

/** Likewise, a flow or a choice gets a mark's colour if it joins the transitions of no other. */
function markedDiagram(planes, drawing, marks) {
  const { svg, nodes } = drawDiagram(planes);
  const markAt = marksByTransition(marks);
  const joined = new Map();
  for (const mark of marks) {
    for (const part of partsOf(planes, mark.transitions).between) joined.set(part, joined.has(part) ? null : mark);
  }
  for (const [part, node] of nodes) {
    const mark = markAt.get(part.transition) ?? joined.get(part);
    if (mark) applyMark(node, mark);
    if (part.transition === null) continue;
    node.append(tooltip(drawing, part.transition, mark));
    if (mark) node.parentNode.append(tagAt(...tagSpot(part), mark));
  }
  return svg;
}

/** Fades all marks but those of `group`, or none if it is null. */
function stress(svg, group) {
  for (const node of svg.querySelectorAll(".marked")) {
    node.classList.toggle("faded", group !== null && node.dataset.group !== String(group));
  }
  return svg;
}
