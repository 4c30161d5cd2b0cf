// The gutter: a line's number and breakpoint, how often it has run, its address, and its encoding.

import { GutterMarker, ViewPlugin, gutter, highlightActiveLineGutter } from "@codemirror/view";
import { grouped, make } from "../dom.js";
import { fields } from "../panels.js";
import { analysed, noteOn } from "./analysis.js";
import { breakpointLines, canStop, toggleBreakpoint } from "./breakpoints.js";
import { reached } from "./progress.js";

/** @import { EditorState, Line, StateField } from "@codemirror/state" */
/** @import { EditorView } from "@codemirror/view" */

const COMPACT = new Intl.NumberFormat("en-US", { notation: "compact" });

class Cell extends GutterMarker {
  /**
   * @param {unknown} key Cells with the same key look the same, and are not drawn again.
   * @param {() => HTMLElement} draw
   */
  constructor(key, draw) {
    super();
    this.key = key;
    this.toDOM = draw;
  }

  /** @param {Cell} other */
  eq(other) {
    return this.key === other.key;
  }
}

/**
 * @param {string} name
 * @param {StateField<unknown>[]} sources
 * @param {(state: EditorState, line: Line) => Cell | null} cell
 * @param {Parameters<typeof gutter>[0]} more
 */
function column(name, sources, cell, more = {}) {
  return gutter({
    class: name,
    renderEmptyElements: true,
    lineMarker: ({ state }, { from }) => cell(state, state.doc.lineAt(from)),
    lineMarkerChange: ({ startState, state }) =>
      sources.some((field) => startState.field(field) !== state.field(field)),
    ...more,
  });
}

const stops = column(
  "stops",
  [analysed, breakpointLines],
  (state, line) => {
    const [severity, isSet] = [noteOn(state, line)?.severity, state.field(breakpointLines).includes(line.number)];
    const names = ["stop", isSet && "is-set", canStop(state, line) && "can-stop", severity && `is-${severity}`];
    const className = names.filter(Boolean).join(" ");
    return new Cell(`${line.number} ${className}`, () => make("span", { className }, String(line.number)));
  },
  // Taking `mousedown` too leaves the focus where it is.
  { domEventHandlers: { mousedown: () => true, click: (view, { from }) => toggleBreakpoint(view, from) } },
);

const heats = column("heats", [reached], (state, { number }) => {
  const run = state.field(reached);
  const count = run?.counts[number];
  if (!count) return null;
  return new Cell(`${count} ${run.most}`, () => {
    const title = count === 1 ? "ran once" : `ran ${grouped(count)} times`;
    const cell = make("span", { className: "heat", title }, COMPACT.format(count));
    cell.style.setProperty("--heat", String(0.15 + (0.85 * count) / run.most));
    return cell;
  });
});

const addresses = column("addresses", [analysed], (state, line) => {
  const address = noteOn(state, line)?.line.address;
  if (typeof address !== "number") return null;
  return new Cell(address, () => make("span", { className: "address", title: "address" }, String(address)));
});

const codes = column("codes", [analysed], (state, line) => {
  const words = noteOn(state, line)?.line.words;
  const word = words?.[0];
  if (!word) return null;
  return new Cell(word, () => make("span", { className: "code" }, ...fields(word, false), words.length > 1 && "…"));
});

/** Columns never shrink while one text is open, or the text would jump with every slip and while it scrolls. */
const steadyWidths = ViewPlugin.define((/** @type {EditorView} */ view) => {
  const observer = new ResizeObserver((entries) => {
    for (const { target, contentRect } of entries)
      if (target instanceof HTMLElement && contentRect.width) target.style.minWidth = `${contentRect.width}px`;
  });
  view.requestMeasure({ read: () => view.dom.querySelectorAll(".cm-gutter").forEach((it) => observer.observe(it)) });
  return { destroy: () => observer.disconnect() };
});

export const gutters = [stops, heats, addresses, codes, steadyWidths, highlightActiveLineGutter()];
