// Handing a program to others: as a link, or as a frame for a course's page.

import { isStatic } from "./api.js";
import { byId, make, notify, showDialog } from "./dom.js";
import { linkTo } from "./links.js";

/** @import { Doc } from "./types.js" */

const LOCAL = "It works only on this computer, while `toyvm serve` runs on this port.";

/** @param {string} text */
const attribute = (text) => text.replaceAll("&", "&amp;").replaceAll('"', "&quot;").replaceAll("<", "&lt;");

/**
 * A plain http host has no clipboard, and a browser may refuse it; the text is then shown, ready to be copied.
 * @param {string} text
 * @param {string} what
 * @param {string} remark
 */
async function copy(text, what, remark) {
  try {
    await navigator.clipboard.writeText(text);
    notify(`The ${what} is on the clipboard. ${remark}`);
  } catch {
    const box = make("textarea", { value: text, readOnly: true, rows: 6, ariaLabel: `The ${what}` });
    showDialog(`Copy the ${what}`, remark, box);
    box.focus();
    box.select();
  }
}

/** @param {() => Doc} current */
export function setUpSharing(current) {
  byId("share").addEventListener("click", async () => {
    await copy(await linkTo(current()), "link", isStatic ? "It carries the program and its input." : LOCAL);
  });
  byId("embed").hidden = !isStatic;
  byId("embed").addEventListener("click", async () => {
    const doc = current();
    const [source, title] = [await linkTo(doc, { isEmbedded: true }), `${doc.name} in toyvm`].map(attribute);
    const frame = `<iframe src="${source}" title="${title}" width="100%" height="420" style="border: 0"></iframe>`;
    await copy(frame, "frame's HTML", "Paste it into your course's page.");
  });
}
