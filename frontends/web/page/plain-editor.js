// What is served as editor.js by a build without npm: a text area, with the interface of the real editor.

import { fill, make, notify } from "./dom.js";

/** @import { Editor as Full, Listeners } from "./editor.js" */
/** @import { Analysis } from "./types.js" */

/** @typedef {{[Member in keyof Full]: Full[Member]}} Interface */

/** @implements {Interface} */
export class Editor {
  /** @type {Analysis | undefined} */
  #analysis;
  /** @type {Set<number>} */
  #breakpoints = new Set();
  #lines = [""];
  #listeners;
  #area = make("textarea", { ariaLabel: "Source text", spellcheck: false, wrap: "off", autocapitalize: "off" });

  /**
   * @param {HTMLElement} box
   * @param {Listeners} listeners
   */
  constructor(box, listeners) {
    this.#listeners = listeners;
    fill(box, [this.#area]);
    this.#area.addEventListener("input", () => this.#followEdit());
    this.#area.addEventListener("keydown", ({ key }) => key === "F9" && this.#toggleBreakpoint());
    for (const type of ["keyup", "click"]) this.#area.addEventListener(type, listeners.onCaret);
  }

  get text() {
    return this.#area.value;
  }

  get hasFocus() {
    return document.activeElement === this.#area;
  }

  get caretLine() {
    return this.text.slice(0, this.#area.selectionStart).split("\n").length;
  }

  get lineAtCaret() {
    return this.#analysis?.lines[this.caretLine - 1];
  }

  get breakpoints() {
    return [...this.#breakpoints].filter((line) => line <= this.#lines.length).sort((a, b) => a - b);
  }

  /** @returns {[number, number]} */
  get visibleLines() {
    return [1, this.#lines.length];
  }

  /**
   * @param {string} text
   * @param {number[]} breakpoints
   */
  load(text, breakpoints = []) {
    this.#area.value = text;
    this.#area.setSelectionRange(0, 0);
    this.#area.scrollTo(0, 0);
    [this.#lines, this.#breakpoints, this.#analysis] = [this.text.split("\n"), new Set(breakpoints), undefined];
  }

  /** @param {string} text */
  replace(text) {
    const [old, line] = [this.text, this.caretLine];
    if (text === old) return;
    const shorter = Math.min(old.length, text.length);
    let [start, end] = [0, 0];
    while (start < shorter && old[start] === text[start]) start++;
    while (start + end < shorter && old.at(-1 - end) === text.at(-1 - end)) end++;
    const insert = text.slice(start, text.length - end);
    this.#area.focus();
    this.#area.setSelectionRange(start, old.length - end);
    // Only this way of changing a text area can be undone.
    if (!document.execCommand("insertText", false, insert) || this.text !== text) {
      this.#area.value = text;
      this.#followEdit();
    }
    this.goTo(line);
  }

  /** @param {number} line */
  goTo(line) {
    const offset = this.#lines.slice(0, line).join("\n").length;
    this.#area.setSelectionRange(offset, offset);
    this.#area.focus({ preventScroll: true });
    this.#reveal(line);
  }

  /** @param {() => void} change */
  keepingCaretInSight(change) {
    const height = this.#area.clientHeight;
    change();
    if (this.hasFocus && this.#area.clientHeight < height) this.#reveal(this.caretLine);
  }

  /** @param {Analysis} analysis */
  show(analysis) {
    this.#analysis = analysis;
    if (!analysis.canRun) this.#area.style.removeProperty("--line");
  }

  /** @param {Parameters<Full["mark"]>[0]} run */
  mark({ line, follows }) {
    this.#area.style.setProperty("--line", line ? String(line) : null);
    if (line && follows) this.#reveal(line);
  }

  /** @param {number} line */
  #reveal(line) {
    const row = parseFloat(getComputedStyle(this.#area).lineHeight);
    const { scrollTop, clientHeight } = this.#area;
    this.#area.scrollTop = Math.min(Math.max(scrollTop, (line + 2) * row - clientHeight), (line - 2) * row);
  }

  #followEdit() {
    const [before, lines] = [this.#lines, this.text.split("\n")];
    const [unchanged, shift] = [lines.findIndex((line, index) => line !== before[index]), lines.length - before.length];
    const isMoved = (/** @type {number} */ line) => line > unchanged && before[line - 1] === lines[line - 1 + shift];
    this.#breakpoints = new Set(this.breakpoints.map((line) => (isMoved(line) ? line + shift : line)));
    this.#lines = lines;
    this.#area.style.removeProperty("--line");
    this.#listeners.onText();
    if (shift && this.#breakpoints.size) this.#listeners.onBreakpoints();
  }

  #toggleBreakpoint() {
    const line = this.caretLine;
    if (!this.#breakpoints.delete(line) && /^\s*[^\s#]/.test(this.#lines[line - 1] ?? "")) this.#breakpoints.add(line);
    notify(`Lines with a breakpoint: ${this.breakpoints.join(", ") || "none"}.`);
    this.#listeners.onBreakpoints();
  }
}
