// One drawing or two over the whole window, to zoom and drag, and the switch between the two ways to draw them.

const ZOOM_STEP = 1.4;
/** Below this no label can be read, so on a small screen a drawing opens in part. */
const LEAST_READABLE = 0.5;
const SMALL_SCREEN = matchMedia("(max-width: 700px), (max-height: 500px)");

/** "diagram" or "net", for the whole page. */
const notation = () => (address.get("notation") === "net" ? "net" : "diagram");

/** `pictures` has a function `net` that makes one, and a function `diagram` if there is a diagram. */
const pictureFrom = (pictures) => (pictures[notation()] ?? pictures.net)();

follow(["notation"], () => {
  for (const button of document.querySelectorAll(".notation button")) button.ariaPressed = button.value === notation();
  for (const frame of document.querySelectorAll(".drawing, dialog[open] .stage")) frame.redraw();
});
for (const button of document.querySelectorAll(".notation button")) {
  button.onclick = () => go({ notation: button.value === "net" ? "net" : null }, true);
}
byId("filters").querySelector(".notation").hidden = !wholeNets.some((net) => net.diagram);

/** The middle of what is marked on `stage`, or of the mark nearest to that if they do not all fit. Null for none. */
function middleOfMarks(stage) {
  const boxes = [...stage.querySelectorAll(".marked:not(.faded)")].map((node) => node.getBoundingClientRect());
  if (!boxes.length) return null;
  const all = boxAround(boxes.flatMap(cornersOf));
  const middle = centreOf(all);
  if (all.width <= stage.clientWidth && all.height <= stage.clientHeight) return middle;
  return boxes.map(centreOf).reduce((a, b) => (distance(b, middle) < distance(a, middle) ? b : a));
}

/** Shows one of `pictures`, each a drawing or a sentence in its place. Zooming keeps to the marks until it is moved. */
function stageFor(pictures) {
  const stage = element("div", { className: "stage", tabIndex: 0 });
  let picture, width, height, scale;
  /** Where the stage was left when it last turned to the marks. */
  let atMarks = null;
  const position = () => `${stage.scrollLeft} ${stage.scrollTop}`;
  const fitting = () => Math.min((stage.offsetWidth - 24) / width, (stage.offsetHeight - 24) / height, 2);

  stage.showMarks = () => {
    const middle = middleOfMarks(stage);
    const { x, y } = stage.getBoundingClientRect();
    if (middle) stage.scrollBy(middle[0] - x - stage.clientWidth / 2, middle[1] - y - stage.clientHeight / 2);
    atMarks = position();
  };
  function zoom(wanted) {
    const keepsToMarks = atMarks === null || atMarks === position();
    const centreX = (stage.scrollLeft + stage.clientWidth / 2) / stage.scrollWidth;
    const centreY = (stage.scrollTop + stage.clientHeight / 2) / stage.scrollHeight;
    scale = Math.min(Math.max(wanted, 0.01), 4);
    if (width) picture.style.width = `${width * scale}px`;
    stage.scrollTo(
      centreX * stage.scrollWidth - stage.clientWidth / 2,
      centreY * stage.scrollHeight - stage.clientHeight / 2,
    );
    if (keepsToMarks) stage.showMarks();
  }
  stage.zoomBy = (factor) => zoom(scale * factor);
  stage.fit = (least = 0) => {
    atMarks = null;
    zoom(Math.max(fitting(), least));
  };
  stage.redraw = () => {
    picture = pictureFrom(pictures);
    ({ width, height } = picture.viewBox?.baseVal ?? {});
    stage.replaceChildren(picture);
    stage.fit(SMALL_SCREEN.matches ? LEAST_READABLE : 0);
  };
  stage.onpointermove = (event) => {
    if (event.buttons === 1 && event.pointerType === "mouse") stage.scrollBy(-event.movementX, -event.movementY);
  };
  return stage;
}

/** Each of the `panes` has `pictures`, and may have a `caption`. The elements `beside` them get a column. */
function view({ title, panes, beside = [] }) {
  const dialog = byId("viewer");
  const buttons = dialog.querySelector("form").elements;
  const stages = panes.map(({ pictures }) => stageFor(pictures));
  buttons.in.onclick = () => stages.forEach((stage) => stage.zoomBy(ZOOM_STEP));
  buttons.out.onclick = () => stages.forEach((stage) => stage.zoomBy(1 / ZOOM_STEP));
  buttons.fit.onclick = () => stages.forEach((stage) => stage.fit());

  byId("viewer-title").textContent = byId("viewer-title").title = title;
  dialog.querySelector(".notation").hidden = !panes.some(({ pictures }) => pictures.diagram);
  byId("stages").replaceChildren(...panes.map(({ caption = null }, at) => element("figure", {}, caption, stages[at])));
  byId("beside").replaceChildren(...beside);
  byId("beside").hidden = !beside.length;
  if (!dialog.open) dialog.showModal();
  stages.forEach((stage) => stage.redraw());
  // A link that led here may have gone with the last view.
  byId("viewer-title").focus();
}
