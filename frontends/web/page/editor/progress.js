// Where the run stands, and how often each line has run. An edit ends the run, and with it these marks.

import { RangeSet, StateEffect, StateField } from "@codemirror/state";
import { Decoration, EditorView, GutterMarker, gutterLineClass } from "@codemirror/view";

/** @import { EditorState, StateEffectType } from "@codemirror/state" */

/** @typedef {{line: number | null, isFault: boolean, counts: Partial<Record<number, number>>}} Progress */

/** @type {StateEffectType<Progress | null>} */
export const showProgress = StateEffect.define();

/** @type {StateField<(Progress & {most: number}) | null>} */
export const reached = StateField.define({
  create: () => /** @type {(Progress & {most: number}) | null} */ (null),
  update(known, { effects, docChanged }) {
    const shown = effects.find((effect) => effect.is(showProgress));
    if (!shown) return docChanged ? null : known;
    /** @type {Progress | null} */
    const run = shown.value;
    return run && { ...run, most: Math.max(1, ...Object.values(run.counts).map(Number)) };
  },
});

class Shade extends GutterMarker {
  /** @param {string} name */
  constructor(name) {
    super();
    this.elementClass = name;
    this.ofText = Decoration.line({ class: name });
  }
}

const [CURRENT, FAULTY] = [new Shade("current"), new Shade("current faulty")];

/** @param {EditorState} state */
function shades(state) {
  const run = state.field(reached);
  if (!run?.line || run.line > state.doc.lines) return [];
  return [(run.isFault ? FAULTY : CURRENT).range(state.doc.line(run.line).from)];
}

/**
 * Brings a line into sight by scrolling the editor alone: on a small screen, the page must stay at the buttons.
 * @param {number} offset
 */
export const follow = (offset) => EditorView.scrollIntoView(offset, { xMargin: 0 });

const following = EditorView.scrollHandler.of((view, { head }, { xMargin }) => {
  if (xMargin !== 0) return false;
  const [box, line] = [view.scrollDOM, view.lineBlockAt(head)];
  const top = view.documentPadding.top + line.top - box.scrollTop;
  const margin = Math.min(2 * line.height, (box.clientHeight - line.height) / 2);
  box.scrollTop += Math.min(0, top - margin) + Math.max(0, top + line.height + margin - box.clientHeight);
  return true;
});

export const progress = [
  reached,
  following,
  gutterLineClass.compute([reached], (state) => RangeSet.of(shades(state))),
  EditorView.decorations.compute([reached], (state) =>
    Decoration.set(shades(state).map(({ from, value }) => value.ofText.range(from))),
  ),
];
