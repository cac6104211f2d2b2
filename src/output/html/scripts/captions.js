// The names in a BPMN diagram: broken into lines, and put where the author put them.

const FONT_SIZE = 13;
const LEAST_FONT_SIZE = 9;
const LEADING = 1.15;
/** Of a name beside its shape. */
const CAPTION_WIDTH = 100;
const MOST_LINES = 12;
/** A label further than this from what it names has been misplaced by its tool. */
const LABEL_REACH = 110;
/** In a larger diagram, avoiding them would take too long. */
const MOST_OBSTACLES = 2000;

const ruler = document.createElement("canvas").getContext("2d");
ruler.font = '100px Arial, Helvetica, "Liberation Sans", sans-serif';
const textWidth = (text, size) => (ruler.measureText(text).width * size) / 100;

/** Keeps the author's line breaks, and breaks a word only if it is more than twice too wide. */
function wrap(name, width, size) {
  const fits = (text, room) => textWidth(text.trimEnd(), size) <= room;
  const lines = [];
  for (const paragraph of name.split("\n")) {
    lines.push("");
    const words = paragraph.split(/(?<=[ \-/_])/).flatMap((word) => (fits(word, 2 * width) ? [word] : [...word]));
    for (const word of words) {
      if (lines.at(-1) && !fits(lines.at(-1) + word, width)) lines.push("");
      if (lines.length > MOST_LINES) return [...lines.slice(0, MOST_LINES - 1), "…"].map((line) => line.trimEnd());
      lines[lines.length - 1] += word;
    }
  }
  return lines.map((line) => line.trimEnd());
}

function typeset(name, width, size) {
  const lines = wrap(name, width, size);
  const widths = lines.map((line) => textWidth(line, size));
  return { lines, size, width: Math.max(...widths), height: lines.length * size * LEADING };
}

/** As large as fits, within reason. */
function fitted(name, width, height) {
  for (let size = FONT_SIZE; ; size -= 0.5) {
    const ways = [name, name.replaceAll("\n", " ")].map((text) => typeset(text, width, size));
    const fitting = ways.find((block) => block.width <= width && block.height <= height);
    if (fitting || size <= LEAST_FONT_SIZE) return fitting ?? ways[1];
  }
}

function placed(block, [x, y], style = {}) {
  const [width, height] = style.isTurned ? [block.height, block.width] : [block.width, block.height];
  return { ...block, ...style, box: boxOf([x - width / 2, y - height / 2, width, height]) };
}

const isUpright = (frame) => frame.markers.has("vertical") && frame.width < 2 * frame.height;
/** A pool without content has its name in the middle. */
const isBlackBox = (frame) => frame.markers.has("collapsed") && Math.min(frame.width, frame.height) < 160;

function captionOfFrame(frame) {
  const { name, x, y, width, height, band } = frame;
  if (isBlackBox(frame)) {
    const isTurned = width < height;
    return placed(fitted(name, Math.max(width, height), Math.min(width, height)), centreOf(frame), { isTurned });
  }
  if (isUpright(frame)) return placed(fitted(name, width - 8, band), [x + width / 2, y + band / 2]);
  return placed(fitted(name, height - 8, band), [x + band / 2, y + height / 2], { isTurned: true });
}

/** Where the name of an edge may go, the usual place first. */
function spotsAlong({ points }, block) {
  const {
    point: [x, y],
    isUpright,
  } = middleOf(points);
  const [across, down] = isUpright ? [block.width / 2 + 6, 0] : [0, -block.height / 2 - 4];
  return [
    [x + across, y + down],
    [x - across, y - down],
  ];
}

/** Likewise for a shape. */
function spotsAround(shape, block) {
  const [x, y] = centreOf(shape);
  const [across, down] = [(shape.width + block.width) / 2 + 3, (shape.height + block.height) / 2 + 3];
  const [aside, aslant] = [block.width / 2 + shape.width / 4, block.height / 2 + shape.height / 2.4];
  const corners = [1, -1].flatMap((vertical) => [1, -1].map((side) => [x + side * aside, y + vertical * aslant]));
  return [[x, y + down], [x, y - down], ...corners, [x + across, y], [x - across, y]];
}

/** The author's place for a name, unless it is absurd. Their font may have been smaller, so it is moved off its shape. */
function authorsSpot(part, block) {
  const spot = part.label && centreOf(part.label);
  const away = spot && beyond(part.points ? boxAround(part.points) : part, spot);
  if (!spot || away > LABEL_REACH) return null;
  if (part.points) return spot;
  if (away <= 0) return null;
  const middle = centreOf(part);
  const across = Math.abs(spot[0] - middle[0]) / ((part.width + block.width) / 2 + 2);
  const down = Math.abs(spot[1] - middle[1]) / ((part.height + block.height) / 2 + 3);
  const clearance = Math.max(across, down, isGateway(part) ? (across + down) / 1.3 : 0);
  return pointBetween(middle, spot, 1 / Math.min(clearance, 1));
}

/** It stays where the author put it unless that hides much, and else goes where it covers least of the `obstacles`. */
function captionBeside(part, obstacles) {
  const block = typeset(part.name, Math.min(Math.max(CAPTION_WIDTH, part.label?.width ?? 0), 300), FONT_SIZE - 1);
  const covered = ({ box }) => obstacles.reduce((sum, obstacle) => sum + overlapOf(box, obstacle), 0) / areaOf(box);
  const at = (spot) => placed(block, spot, { isOutside: true });
  const authors = authorsSpot(part, block);
  if (authors && covered(at(authors)) < 0.25) return at(authors);
  const spots = [authors, ...(part.points ? spotsAlong : spotsAround)(part, block)].filter(Boolean);
  return spots.map(at).reduce((best, other) => (covered(other) < covered(best) - 0.02 ? other : best));
}

/** Null for a part whose name lies beside it. */
function captionWithin(part) {
  const { kind, name, x, y, width, height } = part;
  if (isFrame(part)) return captionOfFrame(part);
  if (kind === "textAnnotation") {
    const block = fitted(name, Math.max(width - 8, 70), height + FONT_SIZE);
    return placed(block, [x + 5 + block.width / 2, y + height / 2], { isFlushLeft: true });
  }
  if (kind === "group" || part.isExpanded) {
    const block = fitted(name, width - 16, 2.4 * FONT_SIZE);
    return placed(block, [x + 8 + block.width / 2, y + 6 + block.height / 2], { isFlushLeft: true });
  }
  if (!isActivity(part)) return null;
  const footer = signsOf(part).length ? 10 : 0;
  return placed(fitted(name, width - 8, height - 8 - footer), [x + width / 2, y + (height - footer) / 2]);
}

/** Gives each part that has a name a `caption`, which is { lines, size, box } and more. */
function addCaptions({ shapes, edges }) {
  const isSolid = (shape) => !isFrame(shape) && !shape.isExpanded && shape.kind !== "group";
  const lines = edges.flatMap((edge) => stretchesOf(edge.points)).map(boxAround);
  const straight = lines.filter(({ width, height }) => Math.min(width, height) < 10);
  const thickened = straight.map(({ x, y, width, height }) => boxOf([x - 2, y - 2, width + 4, height + 4]));
  const obstacles = [...shapes.filter(isSolid), ...thickened];
  for (const part of [...shapes, ...edges].filter((part) => part.name)) {
    part.caption = captionWithin(part) ?? captionBeside(part, obstacles.length > MOST_OBSTACLES ? [] : obstacles);
    if (part.caption.isOutside) obstacles.push(part.caption.box);
  }
}

function drawCaption({ lines, size, box, isTurned, isFlushLeft, isOutside }) {
  const [x, y] = centreOf(box);
  const text = svgElement("text", { "font-size": size });
  if (isOutside) text.classList.add("outside");
  if (isFlushLeft) text.setAttribute("text-anchor", "start");
  if (isTurned) text.setAttribute("transform", `rotate(-90 ${x} ${y})`);
  const baseline = (row) => y + size * (LEADING * (row - (lines.length - 1) / 2) + 0.35);
  const line = (words, row) => svgElement("tspan", { x: isFlushLeft ? box.x : x, y: baseline(row) }, words);
  text.append(...lines.map(line));
  return text;
}
