// The changes that turn one text into another. Line is paired with line, so the caret and breakpoints stay in place.

/** @typedef {{from: number, to: number, insert: string}} Change */

/** Splits a text into what its lines hold and the white space between. */
const CONTENT = /(\S(?:[^\n]*\S)?)/;
const LOW_SURROGATE = /[\udc00-\udfff]/;

/**
 * @param {string} before
 * @param {string} after
 * @returns {Change[]}
 */
export function difference(before, after) {
  const [olds, news] = [before.split(CONTENT), after.split(CONTENT)];
  if (olds.length !== news.length) return trimmed(before, after, 0);
  let offset = 0;
  return olds.flatMap((old, index) => {
    offset += old.length;
    return trimmed(old, news[index] ?? "", offset - old.length);
  });
}

/**
 * One change, without the start and the end that both have.
 * @param {string} before
 * @param {string} after
 * @param {number} offset
 * @returns {Change[]}
 */
function trimmed(before, after, offset) {
  if (before === after) return [];
  const shorter = Math.min(before.length, after.length);
  let [start, end] = [0, 0];
  while (start < shorter && before[start] === after[start]) start++;
  if (start && LOW_SURROGATE.test(before.charAt(start))) start--;
  while (start + end < shorter && before.at(-1 - end) === after.at(-1 - end)) end++;
  if (end && LOW_SURROGATE.test(before.charAt(before.length - end))) end--;
  return [{ from: offset + start, to: offset + before.length - end, insert: after.slice(start, after.length - end) }];
}
