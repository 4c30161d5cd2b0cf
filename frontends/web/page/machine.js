// The machine view: one program in the editor, and its run.

import { call } from "./api.js";
import { byId, fill, make, notify, prose, typed } from "./dom.js";
import { current, keep } from "./drafts.js";
import { Editor } from "./editor.js";
import { FIRST_EXAMPLE, listPrograms, setUpFiles } from "./files.js";
import { Inspector } from "./inspector.js";
import { drawTape, fields, hints } from "./panels.js";
import { Player } from "./player.js";
import { setUpReference, showReference } from "./reference.js";
import { Run } from "./run.js";

/** @import { Analysis, Catalog, Doc, KeptDoc, Problem, View, Word } from "./types.js" */

/** Output with such a line gets a row of its own. */
const WIDE_LINE = /.{13}/;

export class MachineView {
  /** @type {KeptDoc} */
  #doc = { isa: "", name: "", text: "", input: "" };
  /** @type {Run | undefined} */
  #run;
  #version = 0;
  #shownStep = 0;
  #catalog;
  #isa = typed("isa", HTMLSelectElement);
  #name = typed("file-name", HTMLInputElement);
  #input = typed("input", HTMLInputElement);
  #answer = typed("answer", HTMLInputElement);
  #memoryAt = typed("memory-at", HTMLInputElement);
  #inspector = new Inspector((place) => void this.#why(place));
  player = new Player(
    byId("machine-player"),
    ([view], isRunning) => this.#show(view, isRunning),
    () => this.#restart(),
  );
  /** @type {Editor} */
  #editor = new Editor(byId("editor"), {
    onText: () => this.#edit({ text: this.#editor.text }),
    onCaret: () => this.#showEncodingAtCaret(),
    draft: () => ({ isa: this.#doc.isa, text: this.#doc.text, name: this.#doc.name }),
    onBreakpoints: () => this.#run && (this.#run.breakpoints = [...this.#editor.breakpoints]),
  });

  /** @param {Catalog} catalog */
  constructor(catalog) {
    this.#catalog = catalog;
    fill(
      this.#isa,
      catalog.machines.map(({ name, title }) => new Option(title, name)),
    );
    setUpReference();
    setUpFiles(
      catalog,
      () => this.#doc,
      (doc) => this.open(doc),
    );
    this.#isa.addEventListener("change", () => void this.#switchMachine());
    this.#name.addEventListener("input", () => keep(Object.assign(this.#doc, { name: this.#name.value }), false));
    this.#input.addEventListener("input", () => this.#edit({ input: this.#input.value }));
    this.#memoryAt.addEventListener("input", () => {
      if (this.#run) this.#run.memoryAt = this.#memoryAt.value;
      void this.player.look();
    });
    byId("format").addEventListener("click", () => void this.#format());
    byId("end-input").addEventListener("click", () => void this.player.answer("endInput"));
    byId("question").addEventListener("submit", (event) => {
      event.preventDefault();
      void this.player.answer({ feed: `${this.#answer.value}\n` });
      this.#answer.value = "";
    });
  }

  /** Opens the text from last time, or a first example. */
  async openLatest() {
    const shared = this.#catalog.examples.find(({ name }) => name === FIRST_EXAMPLE) ?? this.#catalog.examples[0];
    const [example] = shared && !current() ? await call("example", { name: shared.name }) : [];
    this.open(current() ?? example ?? this.#doc);
  }

  /** @param {KeptDoc} doc */
  open({ isa, name, text, input, id, saved }) {
    const machine = this.#catalog.machines.find((machine) => machine.name === isa) ?? this.#catalog.machines[0];
    this.#editor.load(text);
    this.#doc = {
      isa: machine?.name ?? "",
      name: name || `program.${machine?.extension}`,
      text: this.#editor.text,
      input,
      id,
      saved,
    };
    [this.#isa.value, this.#name.value, this.#input.value, this.#memoryAt.value] = [
      this.#doc.isa,
      this.#doc.name,
      input,
      "",
    ];
    keep(this.#doc, false);
    listPrograms(this.#catalog, this.#doc.isa);
    showReference(machine);
    this.#inspector.clear();
    this.player.outdate();
    void this.#restart();
  }

  /** An example that was not edited gives way to the same task, or another, on the new machine. Other texts stay. */
  async #switchMachine() {
    const [isa, stem] = [this.#isa.value, this.#doc.name.replace(/\.[^.]*$/, "")];
    /** @type {Doc[]} */
    const versions = this.#catalog.examples.some((example) => example.name === stem)
      ? await call("example", { name: stem })
      : [];
    const isExample = versions.some((doc) => doc.text === this.#doc.text);
    const isForMachine = (/** @type {Doc} */ doc) => doc.isa === isa;
    const twin = isExample && versions.find(isForMachine);
    const other = isExample && !twin && (await call("example", { name: FIRST_EXAMPLE })).find(isForMachine);
    const extension = this.#catalog.machines.find((machine) => machine.name === isa)?.extension;
    this.open(
      twin ? { ...twin, input: this.#doc.input } : other || { ...this.#doc, isa, name: `${stem}.${extension}` },
    );
  }

  /** @param {Partial<Doc>} change */
  #edit(change) {
    keep(Object.assign(this.#doc, change), "text" in change);
    this.#version++;
    this.player.outdate();
  }

  async #restart() {
    const version = ++this.#version;
    /** @type {Analysis} */
    const analysis = await call("analyse", { isa: this.#doc.isa, text: this.#doc.text });
    if (version !== this.#version) return;
    if (!this.#doc.text.trim()) analysis.problems = [];
    this.#editor.show(analysis);
    this.#editor.keepingCaretInSight(() => this.#showProblems(analysis.problems));
    this.#inspector.forget();
    this.#shownStep = 0;
    this.#run = new Run(this.#doc, false, this.#run);
    Object.assign(this.#run, { breakpoints: [...this.#editor.breakpoints], memoryAt: this.#memoryAt.value });
    await this.player.load(analysis.canRun ? [this.#run] : []);
  }

  async #format() {
    const before = this.#doc.text;
    /** @type {{text: string, problems: Problem[]}} */
    const {
      text,
      problems: [problem],
    } = await call("format", { isa: this.#doc.isa, text: before });
    if (text !== before && before === this.#doc.text) this.#editor.replace(text);
    if (problem)
      notify(
        `${problem.severity === "error" ? "Not formatted. " : ""}Line ${problem.line}: ${problem.message}; ${problem.hints[0]}`,
        true,
      );
  }

  /** @param {string} place */
  async #why(place) {
    this.player.pause();
    if (this.#run?.view) this.#inspector.explain(await this.#run.why(place), (step) => void this.player.goto(step));
  }

  /** @param {Problem[]} problems */
  #showProblems(problems) {
    const rows = problems.map((problem) => {
      const { line, mendedLine } = problem;
      const mend = () =>
        mendedLine === null
          ? void this.#format()
          : this.#editor.replace(
              this.#editor.text
                .split("\n")
                .with(line - 1, mendedLine)
                .join("\n"),
            );
      return make(
        "li",
        { className: `is-${problem.severity}` },
        make("button", { className: "link", onclick: () => this.#editor.goTo(line) }, `Line ${line}`),
        make("div", {}, ...prose(problem.message), ...hints(problem)),
        (mendedLine !== null || problem.isMendedByFormat) &&
          make("button", { onclick: mend }, mendedLine === null ? "Renumber" : "Mend"),
      );
    });
    fill(byId("problems"), rows);
  }

  #showEncodingAtCaret() {
    this.#showEncoding(this.#editor.lineAtCaret?.words?.[0], this.#editor.lineAtCaret?.address);
  }

  /**
   * @param {Word | null | undefined} word
   * @param {number | undefined} address
   */
  #showEncoding(word, address) {
    if (!word) return fill(byId("encoding"), []);
    const about = make(
      "div",
      {},
      make("code", {}, word.text),
      make("span", { className: "faint" }, ` at address ${address}`),
      make("div", {}, word.meaning),
    );
    fill(byId("encoding"), [make("div", { className: "fields" }, ...fields(word, true)), about]);
  }

  /**
   * @param {View | undefined} view
   * @param {boolean} isRunning
   */
  #show(view, isRunning) {
    const [problem, output, wasAsking] = [view?.ending?.problem, byId("output"), !byId("question").hidden];
    byId("state").inert = !view;
    byId("ending").hidden = !problem;
    if (!view?.question && byId("question").contains(document.activeElement)) this.player.focus();
    byId("question").hidden = !view?.question;
    drawTape(byId("tape"), view?.tape);
    const idle = this.#doc.text.trim()
      ? "The program can run once it has no errors."
      : "Write a program, or choose an example.";
    fill(byId("status"), prose(view ? status(view, isRunning) : idle));
    output.textContent = `${view?.isOutputCut ? "…" : ""}${view?.output ?? ""}`;
    output.classList.toggle("wide", WIDE_LINE.test(view?.output ?? ""));
    output.scrollTop = output.scrollHeight;
    if (!view) return this.#showEncodingAtCaret();
    const isTyping = view.steps === 0 && this.#editor.hasFocus;
    const follows = view.steps !== this.#shownStep || Boolean(problem) || (view.steps === 0 && !isTyping);
    this.#shownStep = view.steps;
    this.#editor.mark({ line: problem?.line ?? view.line, isFault: Boolean(problem), counts: view.counts, follows });
    this.#inspector.show(view);
    if (isTyping && !follows) this.#showEncodingAtCaret();
    else this.#showEncoding(view.next, view.address);
    if (problem)
      fill(byId("ending"), [
        make("strong", {}, `${view.ending?.name}, line ${problem.line}: `),
        ...prose(problem.message),
        ...hints(problem),
      ]);
    if (view.question) {
      const { complaint, wanted } = view.question;
      fill(byId("question-text"), prose(`${complaint ? `No: ${complaint}. ` : ""}Type ${wanted}:`));
      if (!wasAsking) Object.assign(this.#answer, { value: "" }).focus();
    }
  }
}

/**
 * @param {View} view
 * @param {boolean} isRunning
 */
function status({ ending, question, isAtBreakpoint, last, line, steps }, isRunning) {
  if (ending)
    return ending.problem ? "Step back, or click a value, to see how it got here." : `The program ${ending.summary}.`;
  if (question) return `Line ${line} reads, and waits for input.`;
  if (isAtBreakpoint) return `Stopped at the breakpoint on line ${line}.`;
  if (last)
    return `${last.line ? `Line ${last.line}` : "The last step"} ran${last.effects ? `: \`${last.effects}\`` : "."}`;
  return isRunning ? "Running…" : steps ? "Paused." : "Ready.";
}
