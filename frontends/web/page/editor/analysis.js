// What `analyse` said about the text. Until the next answer it moves with the edits, so a key redraws only its own line.

import { RangeSet, RangeValue, StateEffect, StateField, countColumn } from "@codemirror/state";
import { Decoration, EditorView } from "@codemirror/view";

/** @import { EditorState, Range, StateEffectType, Transaction } from "@codemirror/state" */
/** @import { DecorationSet } from "@codemirror/view" */
/** @import { Analysis, Line } from "../types.js" */

/**
 * @typedef {object} Analysed
 * @property {RangeSet<Note>} notes
 * @property {DecorationSet} colours
 * @property {DecorationSet} remarks
 * @property {boolean} isNumbered
 * @property {boolean} isFresh Nothing was edited since.
 */

/** Spans a line that is not empty, and goes when all of its text does. */
class Note extends RangeValue {
  startSide = 1;
  endSide = -1;

  /**
   * @param {Line} line
   * @param {string | undefined} severity That of the line's first problem.
   */
  constructor(line, severity) {
    super();
    this.line = line;
    this.severity = severity;
  }
}

/** @type {StateEffectType<Analysis>} */
export const showAnalysis = StateEffect.define();

/** @type {Analysed} */
const NOTHING = {
  notes: RangeSet.empty,
  colours: Decoration.none,
  remarks: Decoration.none,
  isNumbered: false,
  isFresh: false,
};

export const analysed = StateField.define({
  create: () => NOTHING,
  update(known, transaction) {
    const shown = transaction.effects.find((effect) => effect.is(showAnalysis));
    if (shown) return read(transaction.state, shown.value);
    return transaction.docChanged ? moved(known, transaction) : known;
  },
  provide: (field) => [
    EditorView.decorations.from(field, ({ colours }) => colours),
    EditorView.decorations.from(field, ({ remarks }) => remarks),
  ],
});

/**
 * @param {EditorState} state
 * @param {Analysis} analysis
 * @returns {Analysed}
 */
function read({ doc, tabSize }, { lines, problems, isNumbered }) {
  const firstProblems = new Map(problems.toReversed().map((problem) => [problem.line, problem]));
  /** @type {[Range<Note>[], Range<Decoration>[], Range<Decoration>[]]} */
  const [notes, colours, remarks] = [[], [], []];
  lines.slice(0, doc.lines).forEach((line, index) => {
    if (!line.pieces?.length) return;
    const [{ from, to, text }, problem] = [doc.line(index + 1), firstProblems.get(index + 1)];
    if (!text || text !== line.pieces.map(([piece]) => piece).join("")) return;
    notes.push(new Note(line, problem?.severity).range(from, to));
    let offset = from;
    for (const [piece, names] of line.pieces) {
      if (names && piece) colours.push(Decoration.mark({ class: names }).range(offset, offset + piece.length));
      offset += piece.length;
    }
    if (!problem) return;
    const attributes = {
      "data-remark": problem.message.replaceAll("`", ""),
      style: `--columns: ${countColumn(text, tabSize)}`,
    };
    remarks.push(Decoration.line({ class: `is-${problem.severity}`, attributes }).range(from));
  });
  return {
    notes: RangeSet.of(notes),
    colours: Decoration.set(colours),
    remarks: Decoration.set(remarks),
    isNumbered,
    isFresh: true,
  };
}

/**
 * @param {Analysed} known
 * @param {Transaction} transaction
 * @returns {Analysed}
 */
function moved({ notes, colours, remarks, isNumbered }, { changes, startState: { doc } }) {
  // A remark stands where its line ended, and may no longer be true.
  changes.iterChangedRanges((from, to) => {
    remarks = remarks.update({ filterFrom: doc.lineAt(from).from, filterTo: to, filter: () => false });
  });
  return {
    notes: notes.map(changes),
    colours: colours.map(changes),
    remarks: remarks.map(changes),
    isNumbered,
    isFresh: false,
  };
}

/**
 * @param {EditorState} state
 * @param {{from: number, to: number}} line
 * @returns {Note | undefined}
 */
export function noteOn(state, { from, to }) {
  const cursor = state.field(analysed).notes.iter(from);
  while (cursor.value && cursor.from < from) cursor.next();
  return cursor.value && cursor.from <= to ? cursor.value : undefined;
}

/**
 * Whether the analysis is of this text, but leaves out some of these lines.
 * @param {EditorState} state
 * @param {{from: number, to: number}} range
 */
export function isUncoloured(state, { from, to }) {
  if (!state.field(analysed).isFresh) return false;
  for (let number = state.doc.lineAt(from).number; number <= state.doc.lineAt(to).number; number++) {
    const line = state.doc.line(number);
    if (line.text.trim() && !noteOn(state, line)) return true;
  }
  return false;
}
