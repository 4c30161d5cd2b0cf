// The compare view: several programs on one input, stepping together.

import { call } from "./api.js";
import { byId, fill, grouped, make, prose, typed } from "./dom.js";
import { FIRST_EXAMPLE, stemOf } from "./files.js";
import { drawOutput, showWholeOutput } from "./output.js";
import { FEW_REGISTERS, drawTape, highlighted, reveal } from "./panels.js";
import { Player } from "./player.js";
import { Run } from "./run.js";
import { thisTab } from "./storage.js";

/** @import { Analysis, Catalog, Doc, View } from "./types.js" */

const KEY = "toyvm.compare";

/** @type {[string, (view: View) => number, (view: View) => number][]} Each bar's name, value and reach. */
const BARS = [
  ["instructions", (view) => view.size.instructions, (view) => view.size.instructions],
  ["bytes", (view) => view.size.bytes, (view) => view.size.bytes],
  ["steps", (view) => view.steps, (view) => view.furthest],
];

/**
 * @param {string} className
 * @param {number} share
 */
function part(className, share, title = "") {
  const element = make("span", { className, title });
  element.style.width = `${100 * share}%`;
  return element;
}

/** One program's card. */
class Column {
  #listing;
  #tape = make("div");
  #registers = make("div", { className: "values", tabIndex: 0, role: "group", ariaLabel: "Registers" });
  #output = make("pre", { className: "output", tabIndex: 0, role: "group", ariaLabel: "Output" });
  #ending = make("div", { role: "status" });
  #bars = make("div", { className: "bars" });
  /** @type {Set<string>} The registers that have changed so far; the others would only be noise. */
  #used = new Set();
  /** @type {View | undefined} */
  #before;

  /**
   * @param {Doc} doc
   * @param {string} title
   * @param {Analysis} analysis
   * @param {() => void} onOpen
   */
  constructor(doc, title, analysis, onOpen) {
    const rows = analysis.lines.map((line) => make("div", {}, ...highlighted(line.pieces)));
    this.#listing = make(
      "div",
      { className: "listing", tabIndex: 0, role: "group", ariaLabel: `Source of ${doc.name}` },
      ...rows,
    );
    const open = make("button", { className: "link right", ariaLabel: `Edit ${doc.name}`, onclick: onOpen }, "Edit");
    const heading = make(
      "div",
      { className: "bar" },
      make("h2", {}, title),
      make("span", { className: "faint" }, doc.name),
      open,
    );
    this.element = make(
      "section",
      { className: "card column", ariaLabel: title },
      heading,
      this.#listing,
      this.#tape,
      this.#registers,
      make("div", { className: "result" }, make("span", {}, "Output"), this.#output, this.#ending),
      this.#bars,
    );
  }

  /**
   * @param {View} view
   * @param {View[]} all
   * @param {() => void} onWholeOutput
   */
  show(view, all, onWholeOutput) {
    const line = view.ending?.problem?.line ?? view.line;
    [...this.#listing.children].forEach((row, index) => row.classList.toggle("current", index + 1 === line));
    drawTape(this.#tape, view.tape);
    if (view.steps !== this.#before?.steps) this.#showRegisters(view);
    drawOutput(this.#output, view, onWholeOutput);
    this.#ending.className = view.ending?.problem ? "bad" : "faint";
    fill(this.#ending, prose(view.ending?.summary ?? ""));
    const rows = BARS.flatMap(([name, value, reach]) => {
      const share = value(view) / Math.max(1, ...all.map(reach));
      return [name, make("div", { className: "track" }, part("amount", share)), grouped(value(view))];
    });
    const mix = (view.counts?.mix ?? []).map(({ name, steps }, index, parts) => {
      const share =
        steps /
        Math.max(
          1,
          parts.reduce((sum, part) => sum + part.steps, 0),
        );
      return part(`group-${index}`, share, `${name} ${Math.round(100 * share)}%`);
    });
    const mixBar = make(
      "div",
      { className: "track", role: "img", ariaLabel: mix.map((part) => part.title).join(", ") || "not counted yet" },
      ...mix,
    );
    fill(
      this.#bars,
      [...rows, "mix", mixBar, view.counts?.isComplete ? "" : "counting…"].map((cell) =>
        typeof cell === "string" ? make("span", {}, cell) : cell,
      ),
    );
    if (line) reveal(this.#listing, this.#listing.children[line - 1]);
  }

  /** @param {View} view */
  #showRegisters(view) {
    const changed = view.registers.filter(
      ({ value, isBookkeeping }, index) => !isBookkeeping && (this.#before?.registers[index]?.value ?? value) !== value,
    );
    for (const { name } of changed) this.#used.add(name);
    const shown = view.registers.filter(({ name }) => this.#used.has(name) || view.registers.length <= FEW_REGISTERS);
    fill(
      this.#registers,
      shown.map((register) =>
        make(
          "span",
          { className: changed.includes(register) ? "changed" : "" },
          make("small", {}, register.name),
          String(register.value),
        ),
      ),
    );
    this.#before = view;
  }
}

export class CompareView {
  /** @type {Doc[]} */
  #docs = [];
  /** @type {Run[]} */
  #runs = [];
  /** @type {Column[]} */
  #columns = [];
  #version = 0;
  #catalog;
  #onOpen;
  #task = typed("task", HTMLSelectElement);
  #input = typed("compare-input", HTMLInputElement);
  player = new Player(
    byId("compare-player"),
    (views) => this.#show(views),
    () => this.#restart(),
  );

  /**
   * @param {Catalog} catalog
   * @param {(docs: Doc[]) => void} onOpen
   */
  constructor(catalog, onOpen) {
    this.#catalog = catalog;
    this.#onOpen = onOpen;
    const shared = catalog.examples.filter((example) => example.machines.length > 1);
    fill(this.#task, [
      ...shared.map(({ name }) => new Option(name, name, false, name === FIRST_EXAMPLE)),
      make("option", { value: "", hidden: true }, "from a lesson"),
    ]);
    this.#task.addEventListener("change", async () => this.open(await call("example", { name: this.#task.value })));
    this.#input.addEventListener("input", () => {
      this.#version++;
      this.player.outdate();
    });
  }

  async openIfEmpty() {
    if (this.#docs.length) return;
    this.open(thisTab.read(KEY) ?? (await call("example", { name: this.#task.value })));
  }

  /** @param {Doc[]} docs */
  open(docs) {
    const stems = new Set(docs.map((doc) => stemOf(doc.name)));
    this.#docs = docs;
    this.#task.value = [...this.#task.options].find(({ value }) => stems.size === 1 && stems.has(value))?.value ?? "";
    this.#input.value = docs[0]?.input ?? "";
    void this.#restart();
  }

  async #restart() {
    const version = ++this.#version;
    const docs = this.#docs.map((doc) => ({ ...doc, input: this.#input.value }));
    thisTab.write(KEY, docs);
    const columns = await Promise.all(
      docs.map(async (doc) => {
        const title = this.#catalog.machines.find((machine) => machine.name === doc.isa)?.title ?? doc.isa;
        return new Column(doc, title, await call("analyse", doc), () => this.#onOpen([doc]));
      }),
    );
    if (version !== this.#version) return;
    this.#columns = columns;
    fill(
      byId("columns"),
      columns.map((column) => column.element),
    );
    this.#runs = docs.map((doc, index) => new Run(doc, true, this.#runs[index]));
    await this.player.load(this.#runs);
  }

  /** @param {number} index */
  #showWholeOutput(index) {
    this.player.pause();
    return showWholeOutput(this.#runs[index]);
  }

  /** @param {View[]} views */
  #show(views) {
    views.forEach((view, index) => this.#columns[index]?.show(view, views, () => void this.#showWholeOutput(index)));
    const groups = views[0]?.counts?.mix.map(({ name }, index) =>
      make("span", {}, make("i", { className: `group-${index}` }), name),
    );
    if (groups) fill(byId("legend"), ["Instruction mix:", ...groups]);
  }
}
