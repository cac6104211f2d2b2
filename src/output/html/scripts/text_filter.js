// What the words in the filter find: labels, names, titles, ids and the names of nets.

/** For the name of each net that the report lists, its entries. It is made when first needed. */
let entriesByNet = null;

function indexNets() {
  const index = new Map();
  function add(name, entry) {
    if (!index.has(name)) index.set(name, []);
    index.get(name).push(entry);
  }
  if (isSummary) {
    for (const net of wholeNets) net.fragments.forEach(([number]) => add(net.name, entryByNumber.get(number)));
  } else {
    for (const entry of entries) for (const [name] of entry.details().lists.flat()) add(name, entry);
  }
  return [...index].map(([name, entries]) => [searchable(name), entries]);
}

function hasWord(entry, word) {
  // The tag of a use, such as F5.2, stands for its fragment.
  const isTitle = word.replace(/\.\d+$/, "") === searchable(titleOf(entry.number));
  // Any short word of the letters a to f is the start of some id.
  return isTitle || entry.text.includes(word) || (word.length >= 8 && entry.id?.startsWith(word));
}

/** Nets often have the words of labels in their names. So a part of a name counts only if nothing else matches. */
function entriesWith(text) {
  const words = wordsOf(text);
  const found = new Set(entries.filter((entry) => words.every((word) => hasWord(entry, word))));
  if (!words.length) return entries;

  const whole = `/${words.join(" ")}`;
  const isWholeName = (name) => [name, name.replace(/\.\w+$/, "")].some((one) => `/${one}`.endsWith(whole));
  entriesByNet ??= indexNets();
  let nets = entriesByNet.filter(([name]) => isWholeName(name));
  if (!nets.length && !found.size) nets = entriesByNet.filter(([name]) => words.every((word) => name.includes(word)));
  for (const entry of nets.flatMap(([, entries]) => entries)) found.add(entry);
  return entries.filter((entry) => found.has(entry));
}
