// Breakpoints. Each stays with its line, goes when the line is deleted, and comes back when that is undone.

import { invertedEffects } from "@codemirror/commands";
import { StateEffect, StateField } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import { analysed, noteOn } from "./analysis.js";

/** @import { EditorState, Line, StateEffectType, Transaction } from "@codemirror/state" */

/** @type {StateEffectType<number>} An offset in the line. */
const set = StateEffect.define({ map: (offset, changes) => changes.mapPos(offset) });
/** @type {StateEffectType<number>} */
const clear = StateEffect.define();

/**
 * Where a line is after an edit, unless it was deleted.
 * @param {number} number
 * @param {Transaction} transaction
 */
function lineAfter(number, { changes, startState, newDoc }) {
  const { from, to, text } = startState.doc.line(number);
  let isDeleted = false;
  if (changes.touchesRange(from, to))
    changes.iterChangedRanges((start, end) => {
      isDeleted ||= start <= from && end >= to && end - start > to - from;
    }, true);
  return isDeleted ? undefined : newDoc.lineAt(changes.mapPos(to - text.trimStart().length, text ? 1 : -1)).number;
}

/** In order. The list is a new one only if it differs. */
export const breakpointLines = StateField.define({
  create: () => /** @type {readonly number[]} */ ([]),
  update(before, transaction) {
    const { docChanged, effects, newDoc } = transaction;
    if (!docChanged && !effects.length) return before;
    const lines = new Set(before.flatMap((line) => lineAfter(line, transaction) ?? []));
    for (const effect of effects) {
      if (effect.is(set)) lines.add(newDoc.lineAt(effect.value).number);
      if (effect.is(clear)) lines.delete(newDoc.lineAt(effect.value).number);
    }
    const after = [...lines].sort((a, b) => a - b);
    return after.join() === before.join() ? before : after;
  },
});

const restoring = invertedEffects.of((transaction) => {
  const { docChanged, startState } = transaction;
  const lost = docChanged ? startState.field(breakpointLines).filter((line) => !lineAfter(line, transaction)) : [];
  return lost.map((line) => set.of(startState.doc.line(line).from));
});

export const breakpoints = [breakpointLines, restoring];

/**
 * A line that has not been analysed as it now stands gets the benefit of the doubt.
 * @param {EditorState} state
 * @param {Line} line
 */
export function canStop(state, line) {
  const note = noteOn(state, line);
  if (note?.line.words?.length) return true;
  return !(note && state.field(analysed).isFresh) && /^\s*[^\s#]/.test(line.text);
}

/**
 * @param {EditorView} view
 * @param {number} offset
 */
export function toggleBreakpoint(view, offset = view.state.selection.main.head) {
  const line = view.state.doc.lineAt(offset);
  const say = (/** @type {string} */ words) => EditorView.announce.of(`${words} on line ${line.number}.`);
  if (view.state.field(breakpointLines).includes(line.number))
    view.dispatch({ effects: [clear.of(offset), say("Breakpoint removed")] });
  else if (canStop(view.state, line)) view.dispatch({ effects: [set.of(offset), say("Breakpoint set")] });
  else view.dispatch({ effects: say("No instruction to stop at") });
  return true;
}
