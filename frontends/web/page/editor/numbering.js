// Enter in a program with line numbers. The line opens at once and typing goes on; the numbers follow when `renumber`
// has answered, and end up as if they had come before the next key.

import { insertNewlineKeepIndent, isolateHistory } from "@codemirror/commands";
import { ChangeSet } from "@codemirror/state";
import { EditorView, ViewPlugin, keymap } from "@codemirror/view";
import { call } from "../api.js";
import { analysed } from "./analysis.js";
import { unlessRefused } from "./assistance.js";

/** @import { Line, Text } from "@codemirror/state" */
/** @import { ViewUpdate } from "@codemirror/view" */
/** @import { Draft } from "../types.js" */

/**
 * @typedef {object} Opening
 * @property {Text} doc The text just after the Enter.
 * @property {number} line
 * @property {ChangeSet} since From there to the next opening, or to the present text.
 */

/** The one kind of change that CodeMirror's history always joins to the step before it, however late it comes. */
const JOINS_LAST_STEP = "input.type.compose";

class Numberer {
  /** @type {Opening[]} Those that wait for their numbers, oldest first. */
  #openings = [];
  #view;
  #draft;

  /**
   * @param {EditorView} view
   * @param {() => Draft} draft
   */
  constructor(view, draft) {
    this.#view = view;
    this.#draft = draft;
  }

  /** @param {ViewUpdate} update */
  update({ changes, transactions }) {
    if (transactions.some((transaction) => transaction.isUserEvent("undo"))) this.destroy();
    const last = this.#openings.at(-1);
    if (last) last.since = last.since.compose(changes);
  }

  destroy() {
    this.#openings = [];
  }

  openLine() {
    const { state } = this.#view;
    const { head, empty } = state.selection.main;
    const line = state.doc.lineAt(head);
    const isAtEnd = !line.text.slice(head - line.from).trim();
    const isAtStart = !isAtEnd && !line.text.slice(0, head - line.from).trim();
    const mayBeNumbered = state.field(analysed).isNumbered || /^\s*\d/.test(line.text);
    if (!empty || !mayBeNumbered || !(isAtEnd || isAtStart)) return false;
    const indent = line.text.slice(0, line.length - line.text.trimStart().length);
    const changes = isAtEnd ? { from: head, to: line.to, insert: `\n${indent}` } : { from: line.from, insert: "\n" };
    this.#view.dispatch({
      changes,
      selection: { anchor: head + changes.insert.length },
      scrollIntoView: true,
      userEvent: "input.type",
      annotations: this.#openings.length ? [] : isolateHistory.of("before"),
    });
    const { doc } = this.#view.state;
    const opening = { doc, line: line.number + Number(isAtEnd), since: ChangeSet.empty(doc.length) };
    if (this.#openings.push(opening) === 1) void this.#work(this.#openings);
    return true;
  }

  /** @param {Opening[]} openings They are given up if another list takes their place. */
  async #work(openings) {
    for (let opening; (opening = openings[0]);) {
      const request = { ...this.#draft(), text: opening.doc.toString(), line: opening.line };
      const answer = await call("renumber", request).catch(unlessRefused);
      if (openings !== this.#openings) return;
      this.#apply(opening, ChangeSet.of(answer?.edits ?? [], opening.doc.length));
    }
  }

  /**
   * @param {Opening} oldest
   * @param {ChangeSet} changes To its text.
   */
  #apply(oldest, changes) {
    let start = oldest.doc.line(oldest.line).from;
    let isGone = false;
    for (const { since } of this.#openings) {
      isGone ||= isBreakDeleted(since, start);
      start = since.mapPos(start, -1);
    }
    const openings = this.#openings;
    if (isGone || changes.empty) return void openings.shift();
    for (const opening of openings) {
      const { doc, since } = opening;
      Object.assign(opening, { doc: changes.apply(doc), since: since.map(changes) });
      changes = changes.map(since, true);
    }
    // The openings already allow for this change, so it must pass them by.
    this.#openings = [];
    const selection = this.#view.state.selection.map(changes, 1);
    this.#view.dispatch({ changes, selection, userEvent: JOINS_LAST_STEP, annotations: isolateHistory.of("after") });
    this.#openings = openings;
    openings.shift();
    const line = this.#view.state.doc.lineAt(changes.mapPos(start, -1));
    const repeated = repeatedNumber(line, line.text);
    if (repeated) this.#view.dispatch({ changes: repeated, userEvent: JOINS_LAST_STEP });
  }
}

/**
 * Whether changes took away the line break before an offset.
 * @param {ChangeSet} changes
 * @param {number} offset
 */
function isBreakDeleted(changes, offset) {
  let isDeleted = false;
  changes.iterChangedRanges((from, to) => (isDeleted ||= from < offset && to >= offset));
  return isDeleted;
}

/**
 * Someone who copies a listing types the number that is already there.
 * @param {Line} line
 * @param {string} text Its start.
 */
function repeatedNumber({ from }, text) {
  const [, given = "", first, typed = "", second] = /^(\s*(\d+)\s+)((\d+) )/.exec(text) ?? [];
  const start = from + given.length;
  return first && Number(first) === Number(second) ? { from: start, to: start + typed.length } : undefined;
}

const typingOverNumber = EditorView.inputHandler.of((view, from, to, typed) => {
  const line = view.state.doc.lineAt(from);
  const repeated = typed === " " && from === line.to && repeatedNumber(line, `${line.text} `);
  if (!repeated || repeated.to !== to + 1 || !view.state.field(analysed).isNumbered) return false;
  view.dispatch({ changes: { from: repeated.from, to }, userEvent: "input.type" });
  return true;
});

/** @param {() => Draft} draft */
export function numbering(draft) {
  const numberer = ViewPlugin.define((view) => new Numberer(view, draft));
  const run = (/** @type {EditorView} */ view) => view.plugin(numberer)?.openLine() || insertNewlineKeepIndent(view);
  return [numberer, typingOverNumber, keymap.of([{ key: "Enter", run, shift: insertNewlineKeepIndent }])];
}
