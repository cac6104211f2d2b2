// What the page holds. Drawings stay lines of JSON until they are shown.

const overview = JSON.parse(byId("overview").textContent);
const { noun, counts, groups } = overview;
const isSummary = noun === "fragment";
/** What an entry's `support` counts. */
const measure = isSummary ? "uses" : "support";
/** For each merged label, a list of [spelling, nets]. */
const spellings = new Map(overview.spellings);

const searchable = (text) => text.normalize("NFC").toLowerCase();
const wordsOf = (text) => searchable(text).split(/\s+/).filter(Boolean);
const linesOf = (id) => byId(id).textContent.split("\n").slice(0, -1);

const detailLines = linesOf("details");
const entries = linesOf("facts").map((line, index) => {
  const facts = JSON.parse(line);
  const behind = facts.labels.flatMap((label) => spellings.get(label) ?? []).map(([spelling]) => spelling);
  const text = searchable([...facts.labels, ...behind, facts.name ?? ""].join("\n"));
  return { ...facts, text, details: () => JSON.parse(detailLines[index]) };
});
const entryByNumber = new Map(entries.map((entry) => [entry.number, entry]));
const titleOf = (number) => `${isSummary ? "F" : "#"}${number}`;

function inflated(line) {
  const bytes = Uint8Array.from(atob(line), (character) => character.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate-raw"))).json();
}

const drawingLines = linesOf("net-drawings");
const diagramLines = linesOf("diagrams");
const wholeNets = linesOf("net-facts").map((line, index) => {
  const drawing = index < drawingLines.length ? () => inflated(drawingLines[index]) : null;
  const diagram = diagramLines[index] ? () => diagramOf(JSON.parse(diagramLines[index])) : null;
  return { ...JSON.parse(line), drawing, diagram };
});
wholeNets.sort((a, b) => (a.name < b.name ? -1 : 1));
const netByName = new Map(wholeNets.map((net) => [net.name, net]));

/** The folder that all nets lie in. Lists of them are easier to read without it. */
const commonFolder = wholeNets.reduce((folder, { name }) => {
  while (!name.startsWith(folder)) folder = folder.replace(/[^/]*\/$/, "");
  return folder;
}, wholeNets[0]?.name.replace(/[^/]*$/, "") ?? "");
const shortName = (name) => (name.startsWith(commonFolder) && name.slice(commonFolder.length)) || name;
