// The chart: a table of pattern counts, with size across and support upwards.

const SIZE_BINS = 14;
const SUPPORT_BINS = 7;

/** At most `limit` ranges that cover `values`. They widen as values rise, since most values are small. */
function bins(values, limit) {
  const sorted = [...new Set(values)].sort((a, b) => a - b);
  const ranges = [];
  for (let next = 0; next < sorted.length; ) {
    const from = sorted[next];
    const left = limit - ranges.length;
    const base = Math.max(from, 1);
    const end = sorted.length - next <= left ? from : base * ((sorted.at(-1) + 1) / base) ** (1 / left) - 0.5;
    do next++;
    while (next < sorted.length && sorted[next] <= end);
    ranges.push({ from, to: sorted[next - 1] });
  }
  return ranges;
}

const rangeText = ({ from, to }) => (from === to ? grouped(from) : `${grouped(from)}–${grouped(to)}`);

/**
 * Draws `counts`, a list of [size, support, count], and calls `onPick` with the bounds of a clicked cell.
 * Returns a function that marks the cell whose bounds pass a test.
 */
function drawChart(figure, counts, onPick) {
  const sizes = bins(counts.map(([size]) => size), SIZE_BINS);
  const supports = bins(counts.map(([, support]) => support), SUPPORT_BINS).reverse();
  const indexIn = (ranges, value) => ranges.findIndex(({ from, to }) => from <= value && value <= to);
  const totals = supports.map(() => sizes.map(() => 0));
  for (const [size, support, count] of counts) totals[indexIn(supports, support)][indexIn(sizes, size)] += count;
  const most = Math.max(...totals.flat());

  const cells = [];
  function cell(total, size, support) {
    if (total === 0) return element("td");
    const bounds = { minSize: size.from, maxSize: size.to, minSupport: support.from, maxSupport: support.to };
    const title = `${counted(total, noun)} of size ${rangeText(size)} with ${measure} ${rangeText(support)}`;
    const button = element("button", { type: "button", title, onclick: () => onPick(bounds) }, grouped(total));
    const depth = Math.log(total) / Math.log(Math.max(most, 4));
    button.style.background = `light-dark(hsl(218 62% ${89 - 52 * depth}%), hsl(218 55% ${22 + 28 * depth}%))`;
    button.style.color = depth > 0.66 ? "#fff" : "light-dark(#101820, #fff)";
    cells.push({ button, bounds });
    return element("td", {}, button);
  }

  const heading = (scope, range) => element("th", { scope }, rangeText(range));
  const axis = (text, properties) => element("th", { className: "axis", ...properties }, text);
  const rows = supports.map((support, row) =>
    element("tr", {}, heading("row", support), ...sizes.map((size, column) => cell(totals[row][column], size, support))),
  );
  figure.append(
    element(
      "table",
      {},
      element("tr", {}, axis(measure, { scope: "row" })),
      ...rows,
      element("tr", {}, element("th"), ...sizes.map((size) => heading("col", size)), axis("size")),
    ),
  );
  figure.hidden = false;
  return (isChosen) => cells.forEach(({ button, bounds }) => button.setAttribute("aria-pressed", isChosen(bounds)));
}
