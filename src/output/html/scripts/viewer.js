// One drawing over the whole window, to zoom and drag, and the switch between the two ways to draw it.

/** "diagram" or "net", for the whole page. */
let notation = "diagram";

/** `pictures` has a function `net` that makes one, and a function `diagram` if there is a diagram. */
const pictureFrom = (pictures) => (pictures[notation] ?? pictures.net)();

function setNotation(chosen) {
  notation = chosen;
  for (const button of document.querySelectorAll(".notation button")) button.ariaPressed = button.value === chosen;
  for (const frame of document.querySelectorAll(".drawing, dialog[open] .stage")) frame.redraw();
}

for (const button of document.querySelectorAll(".notation button")) button.onclick = () => setNotation(button.value);
byId("filters").querySelector(".notation").hidden = !wholeNets.some((net) => net.diagram);

/** Shows one of `pictures`, each a drawing or a sentence in its place, with the elements `beside` it. */
function view(title, pictures, beside = []) {
  const dialog = byId("viewer");
  const stage = dialog.querySelector(".stage");
  const buttons = dialog.querySelector("form").elements;
  let picture, width, height, scale;

  function zoom(wanted) {
    const centreX = (stage.scrollLeft + stage.clientWidth / 2) / stage.scrollWidth;
    const centreY = (stage.scrollTop + stage.clientHeight / 2) / stage.scrollHeight;
    scale = Math.min(Math.max(wanted, 0.01), 4);
    if (width) picture.style.width = `${width * scale}px`;
    stage.scrollTo(
      centreX * stage.scrollWidth - stage.clientWidth / 2,
      centreY * stage.scrollHeight - stage.clientHeight / 2,
    );
  }
  const fit = () => zoom(Math.min((stage.offsetWidth - 24) / width, (stage.offsetHeight - 24) / height, 2));

  buttons.in.onclick = () => zoom(scale * 1.4);
  buttons.out.onclick = () => zoom(scale / 1.4);
  buttons.fit.onclick = fit;
  stage.onpointermove = (event) => {
    if (event.buttons === 1 && event.pointerType === "mouse") stage.scrollBy(-event.movementX, -event.movementY);
  };

  byId("viewer-title").textContent = title;
  dialog.querySelector(".notation").hidden = !pictures.diagram;
  byId("beside").replaceChildren(...beside);
  byId("beside").hidden = !beside.length;
  if (!dialog.open) dialog.showModal();
  stage.redraw = () => {
    picture = pictureFrom(pictures);
    ({ width, height } = picture.viewBox?.baseVal ?? {});
    stage.replaceChildren(picture);
    fit();
  };
  stage.redraw();
}
