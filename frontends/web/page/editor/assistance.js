// Completion and hover. The answers are those of the language server.

import { autocompletion } from "@codemirror/autocomplete";
import { EditorView, hoverTooltip } from "@codemirror/view";
import { Refusal, call } from "../api.js";
import { make, prose } from "../dom.js";

/** @import { CompletionContext, CompletionResult } from "@codemirror/autocomplete" */
/** @import { Tooltip } from "@codemirror/view" */
/** @import { Draft } from "../types.js" */

/**
 * Help that nobody asked for must not complain. Whatever refuses it also refuses `analyse`, and that is shown.
 * @param {unknown} error
 */
export function unlessRefused(error) {
  if (error instanceof Refusal) return null;
  throw error;
}

/**
 * @param {() => Draft} draft
 * @param {CompletionContext} context
 * @returns {Promise<CompletionResult | null>}
 */
async function complete(draft, { state, pos, explicit }) {
  const line = state.doc.lineAt(pos);
  const word = /[\w.]*$/.exec(line.text.slice(0, pos - line.from).slice(-100))?.[0] ?? "";
  if (!explicit && !/^\D/.test(word)) return null;
  const found = await call("complete", { ...draft(), text: state.doc.toString(), offset: pos }).catch(unlessRefused);
  if (!found) return null;
  const options = found.options.map(({ label, detail }, index) => ({
    label,
    detail: detail.replaceAll("`", ""),
    // The machine's own order keeps r2 before r10.
    sortText: String(index).padStart(6, "0"),
  }));
  const labels = new Set(options.map(({ label }) => label.toLowerCase()));
  // After a whole word the list would only be in the way of the arrow keys.
  const isWanted = (/** @type {string} */ typed) => explicit || !labels.has(typed.toLowerCase());
  if (!isWanted(state.sliceDoc(found.from, pos))) return null;
  return { from: found.from, options, validFor: (typed) => /^[\w.]+$/.test(typed) && isWanted(typed) };
}

/**
 * @param {Draft} draft
 * @param {number} offset
 * @returns {Promise<Tooltip | null>}
 */
async function explain(draft, offset) {
  const found = await call("hover", { ...draft, offset }).catch(unlessRefused);
  if (!found) return null;
  const blocks = found.blocks.map(({ kind, text }) =>
    kind === "code" ? make("pre", {}, text) : make("p", {}, ...prose(text)),
  );
  const dom = make("div", { className: "explanation", role: "tooltip" }, ...blocks);
  return { pos: found.from, end: found.to, above: true, create: () => ({ dom }) };
}

/** @param {() => Draft} draft */
export function assistance(draft) {
  return [
    autocompletion({
      override: [(context) => complete(draft, context)],
      // So Enter opens a line, unless a choice was made with the arrow keys.
      selectOnOpen: false,
      interactionDelay: 0,
      icons: false,
    }),
    // A list that scrolls must be able to take the focus.
    EditorView.updateListener.of(({ view }) =>
      view.dom.querySelector(".cm-tooltip-autocomplete > ul")?.setAttribute("tabindex", "0"),
    ),
    hoverTooltip(({ state }, offset) => explain({ ...draft(), text: state.doc.toString() }, offset), {
      hideOnChange: true,
    }),
  ];
}
