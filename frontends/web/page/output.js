// A run's output, with the answers that were typed in their places.

import { download, fill, make, showDialog } from "./dom.js";

/** @import { Run } from "./run.js" */
/** @import { View } from "./types.js" */

/** @param {View["transcript"]} transcript */
const pieces = (transcript) => transcript.map(({ text, isTyped }) => (isTyped ? make("kbd", {}, text) : text));

/** @type {WeakMap<HTMLElement, string>} */
const drawn = new WeakMap();

/**
 * A box whose output has not changed stays where its reader scrolled it.
 * @param {HTMLElement} box
 * @param {View | undefined} view
 * @param {() => void} onWhole
 */
export function drawOutput(box, view, onWhole) {
  const { transcript = [], transcriptStart = 0 } = view ?? {};
  const content = JSON.stringify([transcriptStart, transcript]);
  if (drawn.get(box) === content) return;
  drawn.set(box, content);
  const earlier = transcriptStart > 0 && make("button", { className: "link", onclick: onWhole }, "Earlier output…");
  fill(box, [earlier, ...pieces(transcript)]);
  box.scrollTop = box.scrollHeight;
}

/** @param {Run | undefined} run */
export async function showWholeOutput(run) {
  if (!run?.view) return;
  const transcript = await run.transcript();
  const written = transcript.flatMap(({ text, isTyped }) => (isTyped ? [] : [text])).join("");
  const box = make("pre", { className: "output", tabIndex: 0, role: "group", ariaLabel: "All output" });
  for (const piece of pieces(transcript)) box.append(piece);
  const save = make("button", { onclick: () => download("output.txt", written) }, "Save output");
  showDialog("All output", "", box, save);
}
