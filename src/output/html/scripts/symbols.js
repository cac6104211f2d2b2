// The symbols of BPMN.

const ring = (radius, x = 0, y = 0) =>
  `M${x - radius} ${y}a${radius} ${radius} 0 1 0 ${2 * radius} 0a${radius} ${radius} 0 1 0 ${-2 * radius} 0z`;
const ENVELOPE = ["M-9-6.5h18v13h-18z", "M-9-6.5L0 1l9-7.5"];
const PENTAGON = "M0-9.5l9 6.6-3.4 10.6h-11.2l-3.4-10.6z";

/** Each is an outline and maybe lines within it, in a square of side 20 around the origin. */
const ICONS = new Map(
  Object.entries({
    message: ENVELOPE,
    timer: [ring(10), "M2-7L0 0h5M0-10v2M10 0h-2M0 10v-2M-10 0h2"],
    error: ["M-8 8l4-15 7 9 5-10-4 16-7-9z"],
    escalation: ["M0-9l7 17-7-6-7 6z"],
    cancel: ["M0-3l6-6 3 3-6 6 6 6-3 3-6-6-6 6-3-3 6-6-6-6 3-3z"],
    compensate: ["M-10 0l8-6v12zM-2 0l8-6v12z"],
    conditional: ["M-7-8h14v16h-14z", "M-5-4.5h10m-10 3h10m-10 3h10m-10 3h10"],
    link: ["M-8-3h9v-5l8 8-8 8v-5h-9z"],
    signal: ["M0-10l9 16h-18z"],
    terminate: [ring(10)],
    multiple: [PENTAGON],
    sendTask: ENVELOPE,
    receiveTask: ENVELOPE,
    userTask: [`M-8 9v-3q0-5 8-5t8 5v3z${ring(4.5, 0, -4)}`],
    manualTask: ["M-9-2l5-5h4l-2 3h11v3h-1v3h-1v3h-2v2h-14z", "M1-1h7M1 2h6M1 5h4"],
    serviceTask: [
      "M-2-9h4l.6 3 1.4.8 2.8-1 2 3.4-2.3 2v1.6l2.3 2-2 3.4-2.8-1-1.4.8-.6 3h-4l-.6-3-1.4-.8-2.8 1-2-3.4 2.3-2v-1.6l-2.3-2 2-3.4 2.8 1 1.4-.8z",
      ring(2.5),
    ],
    scriptTask: ["M-4-8h12c-8 6 4 10-4 16h-12c8-6-4-10 4-16z", "M-3-4h6M-2 0h6M-2 4h5"],
    businessRuleTask: ["M-9-7h18v14h-18z", "M-9-3h18M-9 2h18M-4-3v10"],
    exclusiveGateway: ["M0-2l6-7 2 2-6 7 6 7-2 2-6-7-6 7-2-2 6-7-6-7 2-2z"],
    parallelGateway: ["M-1.5-11h3v9.5h9.5v3h-9.5v9.5h-3v-9.5h-9.5v-3h9.5z"],
    inclusiveGateway: [`${ring(10)}M-8 0a8 8 0 1 1 16 0a8 8 0 1 1-16 0z`],
    complexGateway: [
      "M-1-11h2v22h-2zM-11-1h22v2h-22zM-7-8.5l15.5 15.5-1.5 1.5-15.5-15.5zM7-8.5l1.5 1.5-15.5 15.5-1.5-1.5z",
    ],
    eventBasedGateway: [ring(11), `${ring(8.5)}M0-6l5.5 4-2 6.5h-7l-2-6.5z`],
    collapsed: ["M-9-9h18v18h-18z", "M0-6v12M-6 0h12"],
    loop: ["", "M-4 7a8 8 0 1 1 7 .5M-4 2v5h-5"],
    parallel: ["", "M-6-8v16M0-8v16M6-8v16"],
    sequential: ["", "M-8-6h16M-8 0h16M-8 6h16"],
    adHoc: ["", "M-9 2q4-8 9-2t9-2"],
  }),
);

const path = (d, style = "") => svgElement("path", { d, class: style });

function rectangle({ x, y, width, height }, rx, style = "", inset = 0) {
  const [inner, lower] = [width, height].map((side) => Math.max(side - 2 * inset, 0));
  return svgElement("rect", { x: x + inset, y: y + inset, width: inner, height: lower, rx, class: style });
}

function icon(name, [x, y], side, isSolid = false) {
  const [outline, lines = ""] = ICONS.get(name) ?? [""];
  const paths = [path(outline, isSolid ? "solid" : ""), path(lines, isSolid ? "inverse" : "open")];
  return svgElement("g", { class: "icon", transform: `translate(${x} ${y}) scale(${side / 20})` }, ...paths);
}

/** The icons along the lower edge of an activity. */
function signsOf(activity) {
  const signs = ["loop", "parallel", "sequential"].filter((marker) => activity.markers.has(marker));
  if (isSubprocess(activity) && !activity.isExpanded) signs.push("collapsed");
  return activity.kind === "adHocSubProcess" ? [...signs, "adHoc"] : signs;
}

function activitySymbol(shape) {
  const { kind, markers, x, y, width, height } = shape;
  const border = kind === "callActivity" ? "heavy" : markers.has("triggeredByEvent") ? "dotted" : "";
  const signs = signsOf(shape);
  return [
    rectangle(shape, 9, `body ${border}`),
    kind === "transaction" && rectangle(shape, 7, "open", 3),
    ICONS.has(kind) && icon(kind, [x + 12, y + 11], 14, kind === "sendTask"),
    ...signs.map((sign, at) => icon(sign, [x + width / 2 + 16 * (at - (signs.length - 1) / 2), y + height - 8], 13)),
  ];
}

function eventSymbol(shape) {
  const { kind, markers, width, height } = shape;
  const [cx, cy] = centreOf(shape);
  const dashes = markers.has("nonInterrupting") ? "dashed" : "";
  function circle(inset, style) {
    const [rx, ry] = [width, height].map((side) => Math.max(side / 2 - inset, 0));
    return svgElement("ellipse", { cx, cy, rx, ry, class: style });
  }
  const triggers = [...markers].filter((marker) => ICONS.has(marker));
  const throws = kind === "endEvent" || kind.includes("Throw");
  return [
    circle(0, kind === "endEvent" ? "heavy" : dashes),
    kind !== "startEvent" && kind !== "endEvent" && circle(3, `open ${dashes}`),
    triggers.length &&
      icon(triggers.length > 1 ? "multiple" : triggers[0], [cx, cy], 0.56 * Math.min(width, height), throws),
  ];
}

function gatewaySymbol(shape) {
  const { kind, markers, x, y, width, height } = shape;
  const [cx, cy] = centreOf(shape);
  const isBlank = kind === "exclusiveGateway" && !markers.has("cross");
  return [
    path(`M${x} ${cy}L${cx} ${y}L${x + width} ${cy}L${cx} ${y + height}z`),
    !isBlank && icon(kind, [cx, cy], 0.46 * Math.min(width, height), kind !== "eventBasedGateway"),
  ];
}

function frameSymbol(frame) {
  const band = isUpright(frame) ? { ...frame, height: frame.band } : { ...frame, width: frame.band };
  return [isPool(frame) && rectangle(isBlackBox(frame) ? frame : band, 0, "band"), rectangle(frame, 0)];
}

/** Data, notes and whatever else lies beside the flow. */
function asideSymbol(shape) {
  const { kind, x, y, width, height } = shape;
  if (kind === "textAnnotation") return [path(`M${x + 12} ${y}h-12v${height}h12`, "open")];
  if (kind === "group") return [rectangle(shape, 9, "open dashed")];
  if (kind === "message") return [icon(kind, centreOf(shape), width)];
  if (kind.startsWith("dataStore")) {
    const [rim, arc] = [height / 7, (sweep, to) => `a${width / 2} ${height / 7} 0 0 ${sweep} ${to} 0`];
    const lid = `M${x} ${y + rim}${arc(0, width)}`;
    return [path(`M${x} ${y + rim}${arc(1, width)}v${height - 2 * rim}${arc(1, -width)}z`), path(lid, "open")];
  }
  if (!kind.startsWith("data")) return [rectangle(shape, 0, "open")];
  const fold = Math.min(width, height) / 3;
  return [
    path(`M${x} ${y}h${width - fold}l${fold} ${fold}v${height - fold}h${-width}zm${width - fold} 0v${fold}h${fold}`),
  ];
}

function edgeSymbol({ kind, markers, points, source }) {
  /** A sign at the first of two points, drawn as if the second lay to its right. */
  function sign([[x, y], [nextX, nextY]], d, style) {
    const angle = (Math.atan2(nextY - y, nextX - x) * 180) / Math.PI;
    return svgElement("path", { d, class: style, transform: `translate(${x} ${y}) rotate(${angle})` });
  }
  const line = (style) => path(`M${points.join("L")}`, `open ${style}`);
  const [backwards, head] = [points.toReversed(), "M1 0l8 3.5v-7z"];
  if (kind === "messageFlow") return [line("dashed"), sign(points, ring(3.5), ""), sign(backwards, head, "")];
  if (kind !== "sequenceFlow") {
    const isDirected = kind.startsWith("data") || markers.has("directed");
    return [line("dotted"), isDirected && sign(backwards, "M8 4L0 0l8-4", "open")];
  }
  const isConditional = markers.has("conditional") && source && isActivity(source);
  return [
    line(""),
    sign(backwards, head, "solid"),
    markers.has("default") ? sign(points, "M6 5l6-10", "open") : isConditional && sign(points, "M0 0l7 4 7-4-7-4z", ""),
  ];
}

function symbolOf(part) {
  if (part.points) return ["edge", edgeSymbol(part)];
  if (isFrame(part)) return ["frame", frameSymbol(part)];
  if (isActivity(part)) return [part.isExpanded ? "expanded" : "activity", activitySymbol(part)];
  if (isEvent(part)) return ["event", eventSymbol(part)];
  return isGateway(part) ? ["gateway", gatewaySymbol(part)] : ["aside", asideSymbol(part)];
}

function drawPart(part) {
  const [family, symbol] = symbolOf(part);
  const children = [...symbol, part.caption && drawCaption(part.caption)].filter(Boolean);
  return svgElement("g", { class: `part ${family}`, "data-kind": part.kind }, ...children);
}
