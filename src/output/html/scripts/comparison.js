// What the report of a comparison adds: a bar for each group, the chart of share against share, and variants.

const PLOT = { width: 300, height: 220, left: 58, top: 8, right: 18, bottom: 40 };

const shareIn = (entry, side) => entry.supports[side] / groups[side].nets;
const supportIn = (entry, side) =>
  `${grouped(entry.supports[side])} of ${grouped(groups[side].nets)} (${share(entry.supports[side], groups[side].nets)})`;

/** For the number of each finding that has any, its variants. */
const variants = new Map();
for (const entry of entries.filter((entry) => entry.variantOf)) {
  if (!variants.has(entry.variantOf)) variants.set(entry.variantOf, []);
  variants.get(entry.variantOf).push(entry);
}

/** Names up to this length fit wherever they stand. */
const SHORT_NAME = 12;

/** Long names are cut at their ends to fit. So these begin where the two differ, or at the start of that word. */
function tellingNames(names) {
  const [first, second] = names.map((name) => [...name]);
  if (Math.max(first.length, second.length) <= SHORT_NAME) return names;
  let common = 0;
  while (common < Math.min(first.length, second.length) - 1 && first[common] === second[common]) common++;
  const wordStart = first.slice(0, common).findLastIndex((letter) => /[/ _.-]/.test(letter)) + 1;
  const start = common - wordStart > SHORT_NAME / 2 ? common - 3 : wordStart;
  return start ? [first, second].map((letters) => `…${letters.slice(start).join("")}`) : names;
}

const sideNames = groups && tellingNames(groups.map(({ name }) => name));

const sidePill = (side) =>
  element("span", { className: `support side-${side}`, title: groups[side].name }, `typical of ${sideNames[side]}`);

/** A click on it lists the `nets` of that group. */
function groupBar(entry, side, nets) {
  const filled = element("span");
  filled.style.width = `${100 * shareIn(entry, side)}%`;
  const cells = [sideNames[side], filled, supportIn(entry, side)].map((content) => element("span", {}, content));
  cells[0].title = groups[side].name;
  cells[1].className = "track";
  const bar = element("span", { className: "bar" }, ...cells);
  const row = nets.length ? containingNets(entry, bar, nets, entry.supports[side]) : element("p", {}, bar);
  return Object.assign(row, { className: `group side-${side}` });
}

function variantsLine(entry) {
  const best = entryByNumber.get(entry.variantOf) ?? entry;
  if (!variants.has(best.number)) return null;
  const text = best === entry ? `${counted(variants.get(best.number).length, "variant")}` : titleOf(best.number);
  const open = link(text, () => goToCards({ variantsOf: best.number }));
  return element("p", { className: "variants" }, best === entry ? "Contained in " : "A variant of ", open);
}

/** Applies the comparison's own filters. A variant is folded only under a finding that is shown. */
function narrowFindings(matches, fields) {
  const best = Number(fields.variantsOf.value);
  byId("family").hidden = !best;
  if (fields.side.value) matches = matches.filter((entry) => entry.side === Number(fields.side.value));
  if (best) {
    const back = link("Show all patterns", () => goToCards({}));
    byId("family").replaceChildren(`${titleOf(best)} and its variants. `, back);
    return { shown: matches.filter((entry) => (entry.variantOf ?? entry.number) === best), folded: 0 };
  }
  const numbers = new Set(matches.map((entry) => entry.number));
  const shown = matches.filter((entry) => !fields.fold.checked || !numbers.has(entry.variantOf));
  return { shown, folded: matches.length - shown.length };
}

function drawShares(figure) {
  const { width, height, left, top, right, bottom } = PLOT;
  const greatest = Math.max(...entries.map((entry) => shareIn(entry, entry.side)));
  const step = [0.1, 0.25, 0.5, 1, 2.5, 5, 10, 15, 20, 25].find((percent) => 4 * percent >= 100 * greatest);
  const x = (part) => left + (width * part * 25) / step;
  const y = (part) => top + height - (height * part * 25) / step;
  const text = (x, y, content, more = {}) => svgElement("text", { x, y, "text-anchor": "middle", ...more }, content);
  const [allWidth, allHeight] = [left + width + right, top + height + bottom];
  const svg = svgElement("svg", { id: "shares", width: allWidth, viewBox: `0 0 ${allWidth} ${allHeight}` });

  for (const percent of [0, 1, 2, 3, 4].map((steps) => Number((steps * step).toFixed(2)))) {
    const [across, up] = [x(percent / 100), y(percent / 100)];
    svg.append(
      path(`M${across} ${top}v${height}M${left} ${up}h${width}`),
      text(across, top + height + 17, `${percent}%`),
      text(left - 8, up + 4, `${percent}%`, { "text-anchor": "end" }),
    );
  }
  const heading = (side) => `share of ${sideNames[side].replace(/^(.{24}).+$/u, "$1…")}`;
  svg.append(
    path(`M${left} ${top + height}l${width} ${-height}`, "even"),
    text(left + width / 2, allHeight - 4, heading(0), { class: "axis side-0" }),
    text(-top - height / 2, 12, heading(1), { class: "axis side-1", transform: "rotate(-90)" }),
  );

  // The best lie on top.
  const isVariant = (entry) => Boolean(entry.variantOf);
  for (const entry of entries.toSorted((a, b) => isVariant(b) - isVariant(a) || b.number - a.number)) {
    const [cx, cy, r] = [x(shareIn(entry, 0)), y(shareIn(entry, 1)), isVariant(entry) ? 2.5 : 4.5];
    const title = `${titleOf(entry.number)}: in ${supportIn(entry, 0)} against ${supportIn(entry, 1)}`;
    const style = `side-${entry.side}${isVariant(entry) ? " variant" : ""}`;
    const point = svgElement("circle", { cx, cy, r, class: style }, svgElement("title", {}, title));
    point.onclick = () => goToEntry(entry);
    svg.append(point);
  }
  figure.append(svg);
  figure.hidden = false;
}

function setUpComparison(fields) {
  fields.side.append(...sideNames.map((name, side) => element("option", { value: side }, name)));
  fields.order.querySelector("[value=number]").text = "Least p first";
  [byId("side").hidden, byId("fold").hidden, byId("support-range").hidden] = [false, !variants.size, true];
  byId("chart-title").textContent = "Share against share";
  byId("chart-hint").textContent = "Click a point to see its pattern.";
  if (entries.length) drawShares(byId("chart"));
}
