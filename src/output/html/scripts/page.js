// Ties the tabs and the viewer to the address, and readies the page for the keyboard and for print.

/** What the address asks the viewer for, or null if that is nothing that this report holds. */
async function wantedView() {
  const net = netByName.get(address.get("net"));
  const number = Number(address.get("pattern")) || null;
  const entry = entryByNumber.get(number);
  if (!net) return entry && !address.has("net") ? enlargedView(entry) : null;
  if (!isSummary) return entry ? occurrenceView(net, entry) : null;
  const other = relativesOf(net).find(({ name, changes }) => changes && name === address.get("beside"));
  return other ? pairView(net, other) : usesView(net, number);
}

let latestView = null;
follow(Object.keys(NO_VIEW), async () => {
  if (!address.has("net") && !address.has("pattern")) byId("viewer").close();
  const pending = (latestView = wantedView());
  const wanted = await pending;
  if (pending !== latestView) return;
  if (wanted) view(wanted);
  else byId("viewer").close();
});
byId("viewer").addEventListener("close", () => byId("viewer").open || go(NO_VIEW));

follow(["tab"], () => {
  const side = address.get("tab") === "nets" && !byId("sides").hidden ? "nets" : "fragments";
  for (const tab of byId("sides").children) {
    tab.setAttribute("aria-selected", tab.value === side);
    byId(tab.value).hidden = tab.value !== side;
  }
});
for (const tab of byId("sides").children) tab.onclick = () => go({ tab: tab.value === "nets" ? "nets" : null });

// What gets the focus must come to lie below the filters, whose height depends on how they wrap.
const filterBars = [...document.querySelectorAll(".filters")];
const barObserver = new ResizeObserver(() => {
  const height = Math.max(...filterBars.map((bar) => bar.offsetHeight));
  document.documentElement.style.setProperty("--bar", `${height}px`);
});
filterBars.forEach((bar) => barObserver.observe(bar));

// Paper has no way to ask for more.
addEventListener("beforeprint", () => {
  if (byId("viewer").open) return;
  const more = byId(byId("nets").hidden ? "more" : "more-nets");
  while (!more.hidden) more.click();
});

showAddress();
