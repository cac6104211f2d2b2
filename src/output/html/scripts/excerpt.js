// The part of a BPMN diagram that some transitions stand for, and a picture of that part alone.

/** In an excerpt, empty strips shrink to this. */
const WIDEST_GAP = 36;
/** The length of what is shown of a flow that leaves an excerpt. */
const STUB = 20;
/** Excerpts are drawn a little smaller than whole diagrams. */
const EXCERPT_SCALE = 0.9;

const isChoice = ({ kind }) => kind === "exclusiveGateway" || kind === "eventBasedGateway";
const flowsOf = (plane) =>
  plane.edges.filter(({ kind, source, target }) => kind === "sequenceFlow" && source && target);

/**
 * `own` are the parts that are among the `transitions`, and `between` the flows and choices that are the places
 * between them. `context` are other shapes that those hang on: where flows merge, or a boundary event sits.
 */
function partsOf(planes, transitions) {
  const wanted = new Set(transitions);
  const parts = planes.flatMap((plane) => [...plane.shapes, ...plane.edges]);
  const own = new Set(parts.filter((part) => wanted.has(part.transition)));
  const hosts = new Set(
    [...own].filter((part) => part.kind === "boundaryEvent" && part.source).map((part) => part.source),
  );
  const implying = parts.filter((part) => wanted.has(part.implied));

  // All flows into an activity or an event meet in one place, as those of a choice do.
  const mayStart = ({ source }) => isChoice(source) || own.has(source) || wanted.has(source.implied);
  const mayEnd = ({ target }) => own.has(target) || isChoice(target) || !isGateway(target);
  const isPlace = (flow) => flow.transition === null && mayStart(flow) && mayEnd(flow);
  const flowsAt = new Map();
  for (const flow of planes.flatMap(flowsOf).filter((flow) => own.has(flow) || isPlace(flow))) {
    for (const end of [flow.source, flow.target]) flowsAt.set(end, (flowsAt.get(end) ?? new Set()).add(flow));
  }

  const anchors = new Set([...own, ...hosts, ...implying]);
  const reached = new Set(anchors);
  for (const part of reached) {
    for (const next of part.points ? [part.source, part.target] : (flowsAt.get(part) ?? []))
      if (next) reached.add(next);
  }
  // What leads to no second anchor is dropped, from its loose end inwards.
  const loose = [...reached].filter((part) => !part.points);
  for (const shape of loose) {
    const [flow, another] = flowsAt.get(shape) ?? [];
    if (anchors.has(shape) || another || anchors.has(flow)) continue;
    reached.delete(shape);
    if (!flow) continue;
    reached.delete(flow);
    for (const end of [flow.source, flow.target]) flowsAt.get(end).delete(flow);
    loose.push(flow.source, flow.target);
  }
  const others = [...reached].filter((part) => !own.has(part));
  const isBetween = (part) => Boolean(part.points) || isChoice(part);
  return { own, between: others.filter(isBetween), context: others.filter((part) => !isBetween(part)) };
}

/** A map of one axis that shrinks the gaps between `spans`, each a pair of from and to, and keeps all order. */
function squeezing(spans) {
  const gaps = [];
  let end = null;
  for (const [from, to] of spans.toSorted((a, b) => a[0] - b[0])) {
    if (end !== null && from - end > WIDEST_GAP) gaps.push([end, from - end]);
    end = Math.max(end ?? to, to);
  }
  const lost = (at, [from, length]) => Math.min(Math.max(at - from, 0), length) * (1 - WIDEST_GAP / length);
  return (at) => gaps.reduce((moved, gap) => moved - lost(at, gap), at);
}

/** The first bit of a line. */
const stubOf = ([start, next]) => [start, pointBetween(start, next, STUB / distance(start, next))];

/** A picture of some transitions, or null if the diagram shows none of them. */
function drawExcerpt(planes, transitions) {
  const { own, between, context } = partsOf(planes, transitions);
  const kept = new Set([...own, ...between, ...context]);
  const [shapes, edges] = [[...kept].filter((part) => !part.points), [...kept].filter((part) => part.points)];
  if (!shapes.length) return null;

  // The content of a subprocess is no part of it, so it needs no more room than a task.
  const core = (shape) => boxOf([...centreOf(shape).map((middle) => middle - TASK_SIDE / 2), TASK_SIDE, TASK_SIDE / 2]);
  const boxes = [
    ...shapes.map((shape) => (shape.isExpanded ? core(shape) : shape)),
    ...[...kept].filter((part) => part.caption && !part.isExpanded).map((part) => part.caption.box),
  ];
  const outline = cornersOf(boxAround([...kept].flatMap((part) => part.points ?? cornersOf(part))));
  const spans = [...boxes.map(cornersOf), ...outline.map((corner) => [corner, corner])];
  const [across, down] = [0, 1].map((axis) => squeezing(spans.map(([from, to]) => [from[axis], to[axis]])));
  const move = ([x, y]) => [across(x), down(y)];
  const moveBox = (box) => boxAround(cornersOf(box).map(move));

  function moved(part) {
    const role = own.has(part) ? "own" : context.includes(part) ? "context" : "between";
    const copy = {
      ...part,
      ...(part.points ? { points: part.points.map(move) } : moveBox(part)),
      isExpanded: false,
      role,
    };
    if (part.caption)
      copy.caption = part.isExpanded ? captionWithin(copy) : { ...part.caption, box: moveBox(part.caption.box) };
    return copy;
  }
  const isShown = (shape) => kept.has(shape) && !context.includes(shape);
  const stubs = planes
    .flatMap(flowsOf)
    .filter((flow) => !kept.has(flow))
    .flatMap((flow) => {
      const stub = (points) => ({ ...flow, caption: null, markers: new Set(), points, role: "context" });
      const points = flow.points.map(move);
      return [
        isShown(flow.source) && stub(stubOf(points)),
        isShown(flow.target) && stub(stubOf(points.toReversed()).reverse()),
      ];
    });

  const { svg, nodes } = drawDiagram([
    { shapes: shapes.map(moved), edges: [...stubs.filter(Boolean), ...edges.map(moved)] },
  ]);
  nodes.forEach((node, part) => node.classList.add(part.role));
  svg.setAttribute("width", svg.viewBox.baseVal.width * EXCERPT_SCALE);
  return svg;
}
