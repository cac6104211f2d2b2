// Marks sets of transitions in a drawn net: by a colour, and by a heavy outline and a tag for those who cannot see it.

/** Each is a fill and a darker line. */
const COLOURS = [
  ["#bcd7fb", "#1a56b0"], ["#fed5a3", "#a85200"], ["#b4e8c8", "#13703c"], ["#f9c3dc", "#a81f62"],
  ["#d9c9f7", "#5e35b1"], ["#f3eb9c", "#6f6400"], ["#abe6ea", "#006b75"], ["#fbbdb4", "#b3261e"],
  ["#d3e6a4", "#4c6b00"], ["#dccbbd", "#6d4527"],
];

function svgElement(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

function paint(node, colour) {
  const [fill, line] = COLOURS[colour % COLOURS.length];
  node.style.setProperty("--fill", fill);
  node.style.setProperty("--line", line);
  return node;
}

/** A tag on the upper edge of a transition. */
function tagOn(box, text) {
  const [x, y, width] = ["x", "y", "width"].map((name) => Number(box.getAttribute(name)));
  const [centre, length] = [x + width / 2, 6 * text.length + 6];
  const plate = svgElement("rect", { x: centre - length / 2, y: y - 9, width: length, height: 12, rx: 3 });
  return svgElement("g", { class: "tag" }, plate, svgElement("text", { x: centre, y: y + 0.5 }, text));
}

/**
 * `marks` is a list of { transitions, colour, tag, group }. A place gets a mark's colour if no other mark touches it.
 * Returns the drawing, whose marked parts bear their `group`.
 */
function markedDrawing({ svg: markup, ids, stored }, marks) {
  const svg = drawingOf(markup);
  svg.classList.add("whole");
  const markAt = new Map(marks.flatMap((mark) => mark.transitions.map((transition) => [transition, mark])));
  function apply(node, mark) {
    node.classList.add("marked");
    node.dataset.group = mark.group;
    return paint(node, mark.colour);
  }
  for (const box of svg.querySelectorAll("[data-transition]")) {
    const at = Number(box.dataset.transition);
    const mark = markAt.get(at);
    if (!box.hasAttribute("rx")) box.classList.add("silent");
    box.append(svgElement("title", {}, [ids[at], stored?.[at], mark?.tag].filter(Boolean).join("\n")));
    if (mark) {
      apply(box, mark);
      svg.append(apply(tagOn(box, mark.tag), mark));
    }
  }
  for (const place of svg.querySelectorAll("[data-touches]")) {
    const around = new Set(place.dataset.touches.split(" ").map((at) => markAt.get(Number(at))).filter(Boolean));
    if (around.size === 1) apply(place, [...around][0]);
  }
  return svg;
}

/** Fades all marks but those of `group`, or none if it is null. */
function stress(svg, group) {
  for (const node of svg.querySelectorAll(".marked")) {
    node.classList.toggle("faded", group !== null && node.dataset.group !== String(group));
  }
}
