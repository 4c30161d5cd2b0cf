// The editor ends every line with "\n". A file is saved with the line ends that it came with.

const LINE_END = /\r\n|\r|\n/g;

/** @param {string} text */
export const withPlainEnds = (text) => text.replace(LINE_END, "\n");

/**
 * @param {string} text
 * @returns {string[]} One for each line, or a single one if they are all alike.
 */
export function lineEndsOf(text) {
  const ends = text.match(LINE_END) ?? [];
  return new Set(ends).size > 1 ? [...ends] : ends.slice(0, 1);
}

/** @param {Blob} file In UTF-8, UTF-16 or a code page; the zero bytes are halves of UTF-16's line ends. */
export const lineEndsOfFile = async (file) => lineEndsOf((await file.text()).replaceAll("\0", ""));

/**
 * Mixed ends stay in their places while the number of lines does; after that, the commonest is used.
 * @param {string} text
 * @param {string[]} ends
 */
export function withLineEnds(text, ends = []) {
  const lines = text.split("\n");
  if (ends.length === lines.length - 1) return lines.map((line, index) => line + (ends[index] ?? "")).join("");
  const count = (/** @type {string} */ wanted) => ends.filter((end) => end === wanted).length;
  return lines.join(["\n", "\r\n", "\r"].sort((a, b) => count(b) - count(a))[0]);
}
