// A BPMN diagram as its author laid it out: a list of planes, each with shapes and edges. Both are called parts.

/** Diagrams are scaled so that their usual task is about as large as a square of this side. */
const TASK_SIDE = 90;
const MARGIN = 12;
/** The strip of a pool or a lane that holds its name. */
const BAND = 28;
/** An edge that ends further than this from its shape has been misplaced by its tool. */
const EDGE_REACH = 40;

const isSubprocess = ({ kind }) => ["subProcess", "transaction", "adHocSubProcess", "callActivity"].includes(kind);
const isActivity = (part) => /task$/i.test(part.kind) || isSubprocess(part);
const isEvent = ({ kind }) => kind.endsWith("Event");
const isGateway = ({ kind }) => kind.endsWith("Gateway");
const isPool = ({ kind }) => kind === "participant" || kind === "process";
const isFrame = (part) => isPool(part) || part.kind === "lane";

const boxOf = ([x, y, width, height]) => ({ x, y, width, height });
const centreOf = ({ x, y, width, height }) => [x + width / 2, y + height / 2];
const cornersOf = ({ x, y, width, height }) => [
  [x, y],
  [x + width, y + height],
];
const areaOf = ({ width, height }) => width * height;
const distance = ([x, y], [toX, toY]) => Math.hypot(toX - x, toY - y);
const pointBetween = ([x, y], [toX, toY], share) => [x + (toX - x) * share, y + (toY - y) * share];
/** How far a point lies outside a box; negative inside. */
const beyond = (box, [x, y]) => Math.max(box.x - x, x - box.x - box.width, box.y - y, y - box.y - box.height);

function overlapOf(first, second) {
  const common = (from, side) =>
    Math.min(first[from] + first[side], second[from] + second[side]) - Math.max(first[from], second[from]);
  return Math.max(common("x", "width"), 0) * Math.max(common("y", "height"), 0);
}

const stretchesOf = (points) => points.slice(1).map((point, at) => [points[at], point]);

function boxAround(points) {
  const least = (axis) => points.reduce((least, point) => Math.min(least, point[axis]), Infinity);
  const most = (axis) => points.reduce((most, point) => Math.max(most, point[axis]), -Infinity);
  return boxOf([least(0), least(1), most(0) - least(0), most(1) - least(1)]);
}

/** The middle of the longest stretch of a line, and whether that is upright. */
function middleOf(points) {
  const [from, to] = stretchesOf(points).reduce((a, b) => (distance(...b) > distance(...a) ? b : a));
  return { point: pointBetween(from, to, 0.5), isUpright: Math.abs(to[0] - from[0]) < Math.abs(to[1] - from[1]) };
}

/** Reads the planes that the page holds. */
function diagramOf(planes) {
  return planes.map(({ name, shapes: shapeRows, edges: edgeRows }) => {
    const tasks = shapeRows.filter(([kind]) => /task$/i.test(kind)).map(([, numbers]) => areaOf(boxOf(numbers)));
    const usual = tasks.sort((a, b) => a - b)[tasks.length >> 1];
    const scaled = (numbers) => numbers.map((number) => number * (usual ? TASK_SIDE / Math.sqrt(usual) : 1));
    function part([kind, numbers, source, target, transition = null, name, label, markers, implied = null]) {
      const described = { kind, name: name ?? "", markers: new Set(markers), label: label && boxOf(scaled(label)) };
      return { ...described, numbers: scaled(numbers), source, target, transition, implied };
    }
    const shapes = shapeRows.map(part).map((shape) => ({ ...shape, ...boundsOf(shape) }));
    const edges = edgeRows.map(part);
    for (const one of [...shapes, ...edges]) [one.source, one.target] = [shapes[one.source], shapes[one.target]];
    for (const shape of shapes.filter(isSubprocess)) shape.isExpanded = isExpanded(shape, shapes);
    for (const frame of shapes.filter(isFrame)) frame.band = bandOf(frame, shapes);
    for (const edge of edges) edge.points = route(edge);
    const plane = { name, shapes: withoutHiddenPools(shapes), edges: edges.filter((edge) => edge.points.length > 1) };
    addCaptions(plane);
    return plane;
  });
}

/** A large boundary event would hide the name of its activity. */
function boundsOf({ kind, numbers }) {
  const box = boxOf(numbers);
  const [[x, y], side] = [centreOf(box), 0.42 * TASK_SIDE];
  return kind === "boundaryEvent" && box.height > side ? boxOf([x - side / 2, y - side / 2, side, side]) : box;
}

/** It ends where the lanes within begin. */
function bandOf(frame, shapes) {
  const axis = isUpright(frame) ? "y" : "x";
  const lanes = shapes.filter((shape) => shape.kind === "lane" && beyond(frame, centreOf(shape)) < 0);
  return lanes.map((lane) => lane[axis] - frame[axis]).find((inset) => inset > BAND / 2 && inset < 2 * BAND) ?? BAND;
}

/** Some tools save a pool that they never show: it has no name, and lies across the others. */
function withoutHiddenPools(shapes) {
  const pools = shapes.filter(isPool);
  const isHidden = (pool) =>
    !pool.name && pools.some((other) => other !== pool && overlapOf(pool, other) > areaOf(pool) / 10);
  return shapes.filter((shape) => !isPool(shape) || !isHidden(shape));
}

/** Some tools do not say so, and some say so of a small and empty one. */
function isExpanded(subprocess, shapes) {
  const isContent = (shape) => shape !== subprocess && shape.kind !== "boundaryEvent" && !isFrame(shape);
  const holds = (shape) => cornersOf(shape).every((corner) => beyond(subprocess, corner) < 0);
  return (
    (subprocess.markers.has("expanded") && areaOf(subprocess) > 3 * TASK_SIDE ** 2) ||
    shapes.some((shape) => isContent(shape) && holds(shape))
  );
}

/** An edge's points from border to border. Some tools let it run from centre to centre, or give no sensible points. */
function route({ numbers, source, target }) {
  let points = [];
  for (let at = 0; at < numbers.length; at += 2) points.push(numbers.slice(at, at + 2));
  const atBothEnds = (adjust) => adjust(target, adjust(source, points).reverse()).reverse();
  points = atBothEnds(reaching);
  const meets = (shape, point) => point && (!shape || beyond(shape, point) < EDGE_REACH);
  if (!meets(source, points[0]) || !meets(target, points.at(-1)))
    points = [source, target].filter(Boolean).map(centreOf);
  const clipped = atBothEnds(leaving);
  return clipped.filter((point, at) => at === 0 || distance(point, clipped[at - 1]) > 0.5);
}

/** A line that starts short of `shape`, lengthened if that takes it there. */
function reaching(shape, points) {
  const [start, next] = points;
  if (!shape || !next || beyond(shape, start) < 1) return points;
  const earlier = pointBetween(start, next, -distance(start, centreOf(shape)) / distance(start, next));
  return beyond(shape, earlier) < 0 ? [earlier, ...points.slice(1)] : points;
}

/** The part of a line from where it leaves `shape`. */
function leaving(shape, points) {
  if (!shape) return points;
  const [x, y] = centreOf(shape);
  function isInside(point) {
    const [across, down] = [Math.abs(point[0] - x) / (shape.width / 2), Math.abs(point[1] - y) / (shape.height / 2)];
    return (isEvent(shape) ? Math.hypot(across, down) : isGateway(shape) ? across + down : Math.max(across, down)) < 1;
  }
  const first = points.findIndex((point) => !isInside(point));
  if (first <= 0) return points;
  let [inside, outside] = [points[first - 1], points[first]];
  while (distance(inside, outside) > 0.25) {
    const middle = pointBetween(inside, outside, 0.5);
    [inside, outside] = isInside(middle) ? [middle, outside] : [inside, middle];
  }
  return [inside, ...points.slice(first)];
}

/** Points that take in a part and its name. */
const outlineOf = (part) => [...(part.points ?? cornersOf(part)), ...(part.caption ? cornersOf(part.caption.box) : [])];

/** Draws the planes one below the other. `nodes` has the SVG group of each part. */
function drawDiagram(planes) {
  const svg = svgElement("svg", { class: "diagram", role: "img", "aria-label": "BPMN diagram" });
  const nodes = new Map();
  let [width, height] = [0, 0];
  for (const [index, { name, shapes, edges }] of planes.entries()) {
    if (index > 0) {
      const rule = svgElement("line", { class: "rule", x2: "100%", y1: height + 4, y2: height + 4 });
      svg.append(rule, svgElement("text", { class: "heading", x: MARGIN, y: height + 28 }, name));
      [width, height] = [Math.max(width, textWidth(name, 16) + 2 * MARGIN), height + 32];
    }
    const isBehind = (shape) => isFrame(shape) || shape.isExpanded;
    const bySize = shapes.toSorted((a, b) => areaOf(b) - areaOf(a));
    const parts = [...bySize.filter(isBehind), ...edges, ...bySize.filter((shape) => !isBehind(shape))];
    for (const part of parts) nodes.set(part, drawPart(part));
    const box = boxAround(parts.flatMap(outlineOf));
    const transform = `translate(${MARGIN - box.x} ${height + MARGIN - box.y})`;
    svg.append(svgElement("g", { transform }, ...parts.map((part) => nodes.get(part))));
    [width, height] = [Math.max(width, box.width + 2 * MARGIN), height + box.height + 2 * MARGIN];
  }
  [width, height] = [width, height].map(Math.ceil);
  for (const [name, value] of Object.entries({ width, height, viewBox: `0 0 ${width} ${height}` })) {
    svg.setAttribute(name, value);
  }
  return { svg, nodes };
}
