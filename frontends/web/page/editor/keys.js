// The keys, apart from Enter.

import { acceptCompletion, moveCompletionSelection, selectedCompletion } from "@codemirror/autocomplete";
import { defaultKeymap, historyKeymap, indentLess, indentMore, redo } from "@codemirror/commands";
import { indentUnit } from "@codemirror/language";
import { searchKeymap } from "@codemirror/search";
import { EditorState, StateField, countColumn } from "@codemirror/state";
import { EditorView, keymap } from "@codemirror/view";
import { toggleBreakpoint } from "./breakpoints.js";

export const KEYS_IN_WORDS = "Escape, then Tab, leaves the editor. F9 sets a breakpoint.";

const INDENT = 4;
/** The first runs the program, and the others need several cursors. */
const UNBOUND = ["Mod-Enter", "Mod-d", "Mod-Shift-l", "Mod-Alt-ArrowUp", "Mod-Alt-ArrowDown"];

/** @param {EditorView} view */
function takeCompletion(view) {
  return Boolean(selectedCompletion(view.state) || moveCompletionSelection(true)(view)) && acceptCompletion(view);
}

/** @param {EditorView} view */
function indent(view) {
  const { state } = view;
  const { empty, head } = state.selection.main;
  if (!empty) return indentMore(view);
  const line = state.doc.lineAt(head);
  const spaces = " ".repeat(INDENT - (countColumn(line.text, state.tabSize, head - line.from) % INDENT));
  view.dispatch(state.replaceSelection(spaces), { scrollIntoView: true, userEvent: "input.indent" });
  return true;
}

/** Whoever pressed Tab may have meant to move on, and is told how until the next edit or move. */
const wayOut = StateField.define({
  create: () => false,
  update: (isTold, transaction) =>
    transaction.isUserEvent("input.indent") || (isTold && !transaction.docChanged && !transaction.selection),
  provide: (field) => EditorView.editorAttributes.from(field, (isTold) => ({ class: isTold ? "tells-way-out" : "" })),
});

export const keys = [
  wayOut,
  indentUnit.of(" ".repeat(INDENT)),
  EditorState.languageData.of(() => [{ commentTokens: { line: "#" } }]),
  keymap.of([
    { key: "F9", run: (view) => toggleBreakpoint(view) },
    { key: "Tab", run: (view) => takeCompletion(view) || indent(view), shift: indentLess },
    { key: "Mod-Shift-z", run: redo, preventDefault: true },
    ...[...searchKeymap, ...historyKeymap, ...defaultKeymap].filter(({ key = "" }) => !UNBOUND.includes(key)),
  ]),
];
