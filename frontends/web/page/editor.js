// The editor: CodeMirror, put together from the parts in editor/. plain-editor.js has the same interface.

import { history, isolateHistory } from "@codemirror/commands";
import { search } from "@codemirror/search";
import { EditorState } from "@codemirror/state";
import { EditorView, highlightSpecialChars } from "@codemirror/view";
import { analysed, isUncoloured, noteOn, showAnalysis } from "./editor/analysis.js";
import { assistance } from "./editor/assistance.js";
import { breakpointLines, breakpoints } from "./editor/breakpoints.js";
import { difference } from "./editor/difference.js";
import { gutters } from "./editor/gutter.js";
import { KEYS_IN_WORDS, keys } from "./editor/keys.js";
import { numbering } from "./editor/numbering.js";
import { follow, progress, showProgress } from "./editor/progress.js";
import { adoptStyles } from "./editor/styles.js";

/** @import { Text } from "@codemirror/state" */
/** @import { ViewUpdate } from "@codemirror/view" */
/** @import { Analysis, Counts, Draft, Line } from "./types.js" */

/**
 * @typedef {object} Listeners
 * @property {() => void} onText
 * @property {() => void} onCaret
 * @property {() => void} onBreakpoints
 * @property {() => void} [onScroll] Lines have come into sight that the last analysis left out.
 * @property {() => Draft} draft
 */

/** So many lines above and below those that are drawn are analysed too. */
const MARGIN = 100;
/** In fewer pixels than this, the encodings would leave too little room for the text. */
const NARROW = 520;

const PHRASES = {
  next: "Next",
  previous: "Previous",
  "match case": "Case",
  regexp: "Pattern",
  "by word": "Whole word",
  replace: "Replace",
  "replace all": "Replace all",
  Replace: "Replace with",
  close: "Close",
  go: "Go",
};

adoptStyles();

export class Editor {
  #view;
  #extensions;
  #listeners;
  /** @type {WeakMap<Text, string>} */
  #texts = new WeakMap();
  /** The lines for which `onScroll` was last called, so that an answer without them is not asked for forever. */
  #asked = "";

  /**
   * @param {HTMLElement} box
   * @param {Listeners} listeners
   */
  constructor(box, listeners) {
    this.#listeners = listeners;
    this.#extensions = [
      [analysed, progress, breakpoints, gutters, history(), highlightSpecialChars(), search({ top: true })],
      [assistance(listeners.draft), numbering(listeners.draft), keys],
      EditorState.tabSize.of(8),
      EditorView.cursorScrollMargin.of({ x: 24, y: 6 }),
      EditorState.phrases.of(PHRASES),
      EditorView.contentAttributes.of({
        "aria-label": "Source text",
        "aria-description": KEYS_IN_WORDS,
        tabindex: "0",
      }),
      EditorView.updateListener.of((update) => this.#report(update)),
    ];
    this.#view = new EditorView({ parent: box, extensions: this.#extensions });
    new ResizeObserver(() => box.classList.toggle("is-narrow", box.clientWidth < NARROW)).observe(box);
  }

  get text() {
    const { doc } = this.#view.state;
    const text = this.#texts.get(doc) ?? doc.toString();
    this.#texts.set(doc, text);
    return text;
  }

  get hasFocus() {
    return this.#view.dom.contains(document.activeElement);
  }

  get caretLine() {
    const { doc, selection } = this.#view.state;
    return doc.lineAt(selection.main.head).number;
  }

  /** @returns {Line | undefined} */
  get lineAtCaret() {
    return noteOn(this.#view.state, this.#line(this.caretLine))?.line;
  }

  /** @returns {number[]} Lines, in order. */
  get breakpoints() {
    return [...this.#view.state.field(breakpointLines)];
  }

  /** @returns {[number, number]} The first and the last line that an analysis should cover. */
  get visibleLines() {
    const [{ doc }, { from, to }] = [this.#view.state, this.#view.viewport];
    return [Math.max(1, doc.lineAt(from).number - MARGIN), Math.min(doc.lines, doc.lineAt(to).number + MARGIN)];
  }

  /**
   * Starts anew, with nothing to undo.
   * @param {string} text
   * @param {number[]} lines Those with a breakpoint.
   */
  load(text, lines = []) {
    const stops = breakpointLines.init(({ doc }) =>
      [...new Set(lines)]
        .filter((line) => Number.isInteger(line) && line >= 1 && line <= doc.lines)
        .sort((a, b) => a - b),
    );
    this.#asked = "";
    this.#view.setState(EditorState.create({ doc: text, extensions: [stops, this.#extensions] }));
    this.#view.scrollDOM.scrollTo(0, 0);
  }

  /**
   * Changes only what differs, as one step of undo.
   * @param {string} text
   */
  replace(text) {
    const view = this.#view;
    // An undo brings back the selection, and the next key would erase what it holds.
    view.dispatch({ selection: { anchor: view.state.selection.main.head } });
    const changes = difference(this.text, view.state.toText(text).toString());
    view.dispatch({ changes, annotations: isolateHistory.of("full") });
    view.focus();
  }

  /** @param {number} line */
  goTo(line) {
    const { to } = this.#line(line);
    this.#view.dispatch({ selection: { anchor: to }, effects: EditorView.scrollIntoView(to, { yMargin: 42 }) });
    this.#view.focus();
  }

  /** @param {() => void} change Something that may leave the editor less room. */
  keepingCaretInSight(change) {
    const { scrollDOM, state } = this.#view;
    const [height, { head }] = [scrollDOM.clientHeight, state.selection.main];
    const depth = this.#view.lineBlockAt(head).top - scrollDOM.scrollTop;
    change();
    if (this.hasFocus && depth >= 0 && depth < height && scrollDOM.clientHeight < height)
      this.#view.dispatch({ effects: follow(head) });
  }

  /** @param {Analysis} analysis Of the present text. */
  show(analysis) {
    this.#view.dispatch({ effects: [showAnalysis.of(analysis), ...(analysis.canRun ? [] : [showProgress.of(null)])] });
    this.#askForColours();
  }

  /**
   * Marks where the run stands, and how often each line has run.
   * @param {{line: number | null, isFault: boolean, counts: Counts | null, follows: boolean}} run
   */
  mark({ line, isFault, counts, follows }) {
    const shown = showProgress.of({ line, isFault, counts: counts?.lines ?? {} });
    this.#view.dispatch({ effects: line && follows ? [shown, follow(this.#line(line).from)] : shown });
  }

  /** @param {number} number */
  #line(number) {
    const { doc } = this.#view.state;
    return doc.line(Math.max(1, Math.min(number, doc.lines)));
  }

  /** @param {ViewUpdate} update */
  #report({ docChanged, selectionSet, viewportChanged, startState, state }) {
    if (docChanged) {
      this.#asked = "";
      this.#listeners.onText();
    }
    if (startState.field(breakpointLines) !== state.field(breakpointLines)) this.#listeners.onBreakpoints();
    if (docChanged || selectionSet) this.#listeners.onCaret();
    if (viewportChanged) this.#askForColours();
  }

  #askForColours() {
    const wanted = this.visibleLines.join();
    if (wanted === this.#asked || !isUncoloured(this.#view.state, this.#view.viewport)) return;
    this.#asked = wanted;
    this.#listeners.onScroll?.();
  }
}
