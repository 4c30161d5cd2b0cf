// Getting programs in and out of the machine view: examples, earlier texts and files.

import { call } from "./api.js";
import { byId, download, fill, make, typed } from "./dom.js";
import { drafts, markSaved } from "./drafts.js";
import { lineEndsOfFile, withLineEnds } from "./line-ends.js";

/** @import { KeptDoc } from "./drafts.js" */
/** @import { Catalog, Doc } from "./types.js" */

export const FIRST_EXAMPLE = "division";

/** @param {string} name */
export const stemOf = (name) => name.replace(/\.[^.]*$/, "");

/** @param {string} name */
export const isPythonName = (name) => /\.pyw?$/i.test(name);

/**
 * Python that was pasted is saved as Python. Its text keeps the name it had, for when the paste is undone.
 * @param {KeptDoc} doc
 */
export const fileName = ({ name, isPython }) => (isPython && !isPythonName(name) ? `${stemOf(name)}.py` : name);

/**
 * @param {Catalog} catalog
 * @param {string} isa
 */
export function listPrograms(catalog, isa) {
  const examples = catalog.examples.filter((example) => example.machines.includes(isa));
  const when = (/** @type {number} */ time) =>
    new Date(time).toLocaleString([], { dateStyle: "short", timeStyle: "short" });
  const earlier = drafts().map((draft) => new Option(`${fileName(draft)} (${when(draft.saved)})`, `draft ${draft.id}`));
  fill(byId("library"), [
    new Option("Examples", ""),
    new Option("New program", "new"),
    make("optgroup", { label: "Examples" }, ...examples.map(({ name }) => new Option(name, `example ${name}`))),
    earlier.length > 0 && make("optgroup", { label: "Your earlier texts" }, ...earlier),
  ]);
}

/**
 * @param {Catalog} catalog
 * @param {() => KeptDoc} current
 * @param {(doc: KeptDoc) => void} open
 */
export function setUpFiles(catalog, current, open) {
  const [library, picker] = [typed("library", HTMLSelectElement), typed("file", HTMLInputElement)];
  library.addEventListener("focus", () => listPrograms(catalog, current().isa));
  // On a closed list, each arrow key would open a program.
  library.addEventListener("keydown", (event) => {
    if (!["ArrowDown", "ArrowUp"].includes(event.key) || event.altKey || !library.showPicker) return;
    event.preventDefault();
    library.showPicker();
  });
  library.addEventListener("change", async () => {
    const [[kind, name = ""], { isa }] = [library.value.split(" "), current()];
    const choices =
      kind === "example" ? await call("example", { name }) : drafts().filter((draft) => draft.id === name);
    const chosen = choices.find((doc) => doc.isa === isa) ?? choices[0];
    if (kind) open(chosen ?? { isa, name: "", text: "", input: "" });
    if (kind === "example") library.value = `example ${name}`;
  });
  byId("open").addEventListener("click", () => picker.click());
  picker.addEventListener("change", async () => {
    const file = picker.files?.[0];
    picker.value = "";
    if (!file) return;
    const [doc] = await call(`open/${current().isa}/${encodeURIComponent(file.name)}?whole`, file);
    // An image opens as its disassembly, under another name.
    if (doc) open({ ...doc, lineEnds: doc.name === file.name ? await lineEndsOfFile(file) : [] });
  });
  byId("save").addEventListener("click", () => {
    const doc = current();
    download(fileName(doc) || "program.txt", withLineEnds(doc.text, doc.lineEnds));
    markSaved(doc);
  });
}
