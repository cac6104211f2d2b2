// The address holds what is shown, so that a reload, Back and a link all lead to the same view.
//
// After the `#` stand `tab`, `notation`, each filter that is set, and what the viewer shows: a `pattern`, a `net`,
// the one marked in the other, or a net `beside` its near copy.

const NO_VIEW = { pattern: null, net: null, beside: null };

let address = new URLSearchParams(location.hash.slice(1));
const followers = [];

/** Calls `show` at the start, and whenever the value of one of the `keys` has changed. */
function follow(keys, show) {
  let shown;
  followers.push(() => {
    const values = JSON.stringify(keys.map((key) => address.get(key)));
    if (values === shown) return;
    shown = values;
    show();
  });
}

const showAddress = () => followers.forEach((update) => update());

/** Sets some keys, and removes those that are null. Back undoes it, unless it `replaces` the last step. */
function go(changes, replaces = false) {
  const before = String(address);
  for (const [key, value] of Object.entries(changes)) {
    if (value === null) address.delete(key);
    else address.set(key, value);
  }
  if (String(address) === before) return;
  try {
    history[replaces ? "replaceState" : "pushState"](null, "", `#${address}`);
  } catch (error) {
    // A page that is embedded, as in a notebook, may not change its address.
    if (error.name !== "SecurityError") throw error;
  }
  showAddress();
}

/** Keeps the fields of `form` in the address, each under its name after `prefix`. They start at their defaults. */
function followForm(form, prefix, refresh) {
  const property = (field) => (field.type === "checkbox" ? "checked" : "value");
  const valueOf = (field) => String(field[property(field)]);
  const defaults = new Map([...form.elements].filter((field) => field.name).map((field) => [field, valueOf(field)]));
  const keyOf = (field) => prefix + field.name;
  // Typing on in one field is one step.
  let lastTyped = null;
  form.addEventListener("focusout", () => (lastTyped = null));
  addEventListener("popstate", () => (lastTyped = null));
  form.addEventListener("submit", (event) => event.preventDefault());
  form.addEventListener("input", ({ target: field }) => {
    go({ [keyOf(field)]: valueOf(field) === defaults.get(field) ? null : valueOf(field) }, field === lastTyped);
    lastTyped = ["search", "number"].includes(field.type) ? field : null;
  });
  follow([...defaults.keys()].map(keyOf), () => {
    for (const [field, usual] of defaults) {
      const given = address.get(keyOf(field)) ?? usual;
      const wanted = field.type === "number" && Number.isNaN(Number(given)) ? usual : given;
      if (valueOf(field) !== wanted) field[property(field)] = field.type === "checkbox" ? wanted === "true" : wanted;
      if (field.selectedIndex === -1) field.value = usual;
    }
    refresh();
  });
}

addEventListener("popstate", () => {
  address = new URLSearchParams(location.hash.slice(1));
  showAddress();
});
