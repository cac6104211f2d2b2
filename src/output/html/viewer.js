// One drawing over the whole window, to zoom and drag.

/** Shows `picture`, which is a drawing or a sentence in its place, with the elements `beside` it. */
function view(title, picture, beside = []) {
  const dialog = byId("viewer");
  const stage = dialog.querySelector(".stage");
  const buttons = dialog.querySelector("form").elements;
  const { width, height } = picture.viewBox?.baseVal ?? {};
  let scale = 1;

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
  stage.replaceChildren(picture);
  byId("beside").replaceChildren(...beside);
  byId("beside").hidden = !beside.length;
  if (!dialog.open) dialog.showModal();
  fit();
}
