// Links on seeded mutations, with no browser. FUZZ_SECONDS searches for that much processor time.

import assert from "node:assert/strict";
import { test } from "node:test";
import { constants, deflateSync, inflateSync } from "node:zlib";

const PAGE = "https://example.org/toyvm/";
Object.assign(globalThis, { location: new URL(PAGE), document: { querySelector: () => null } });
const { Refusal } = await import("../page/api.js");
const { fromLink, linkTo, readAddress } = await import("../page/links.js");

const MOST_BYTES = 2 << 20;
const PIECES = [..."?#&=+%-_/ \n\r\t\0é\uFEFF😀A", "%0", "%FF", "&text=", "&packed=", "&isa=", "0 read r1\n"];

let state = Number(process.env.FUZZ_SEED ?? 1);
/** @param {number} count */
function below(count) {
  state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
  return Math.floor((state / 2 ** 32) * count);
}

const piece = () => PIECES[below(PIECES.length)] ?? "";
/** @param {number} most */
const anyText = (most) => Array.from({ length: below(most) }, piece).join("");

/** @param {string} link */
function damaged(link) {
  const start = link.indexOf("?") + 1;
  const at = start + below(link.length - start);
  return link.slice(0, at) + (below(4) ? piece() + link.slice(at + below(3)) : "");
}

/** @param {string} link */
const follow = (link) => fromLink(readAddress(new URL(link).hash).parameters);
/** @param {Buffer} bytes */
const linkPacking = (bytes) => `${PAGE}#machine?isa=hmmm&packed=${bytes.toString("base64url")}`;

/**
 * A damaged link is refused, or gives what it holds, as zlib and the URL standard read it.
 * @param {string} link
 */
async function checkDamaged(link) {
  const held = new URLSearchParams(new URL(link).hash.slice("#machine".length));
  const doc = await follow(link).catch((error) => assert.ok(error instanceof Refusal, `${link}: ${error}`));
  const packed = held.get("packed");
  if (doc)
    assert.equal(doc.text, packed ? String(inflateSync(Buffer.from(packed, "base64url"))) : held.get("text"), link);
  return Boolean(doc);
}

test("a link gives back its program, and a damaged one is refused or read as it is", async (t) => {
  const microseconds = 1e6 * Number(process.env.FUZZ_SECONDS ?? 0);
  let [rounds, opened] = [0, 0];
  for (; rounds < 200 || process.cpuUsage().user + process.cpuUsage().system < microseconds; rounds++) {
    const doc = { isa: "hmmm", name: anyText(4), text: anyText(300), input: anyText(4), program: `P${anyText(3)}` };
    const link = await linkTo(doc);
    assert.deepEqual(await follow(link), doc);
    opened += Number(await checkDamaged(damaged(link)));
  }
  assert.ok(opened > rounds / 10 && opened < rounds);
  t.diagnostic(`${rounds} rounds, in which ${opened} damaged links opened`);
});

test("a link may unpack to 2 MiB, and one of 2 GiB is refused", async () => {
  const blanks = (/** @type {number} */ count) => linkPacking(deflateSync(Buffer.alloc(count, " ")));
  assert.equal((await follow(blanks(MOST_BYTES)))?.text.length, MOST_BYTES);
  await assert.rejects(follow(blanks(MOST_BYTES + 1)), /more than 2 MiB/);
  const start = deflateSync(Buffer.alloc(MOST_BYTES, " "), { finishFlush: constants.Z_FULL_FLUSH });
  const huge = Buffer.concat([start, ...Array(1023).fill(start.subarray(2))]);
  await assert.rejects(follow(linkPacking(huge)), /more than 2 MiB/);
});

test("a link that is typed by hand may hold a question mark", async () => {
  assert.equal((await follow(`${PAGE}#machine?isa=hmmm&text=nop+%23+why?%0Ahalt`))?.text, "nop # why?\nhalt");
});

test("a packed text keeps its byte-order mark, and is refused if it is not UTF-8", async () => {
  assert.equal((await follow(linkPacking(deflateSync("\uFEFFhalt"))))?.text, "\uFEFFhalt");
  await assert.rejects(follow(linkPacking(deflateSync(Buffer.from([0x68, 0xff])))), /damaged/);
});

test("a link that ends before its text is refused", async () => {
  for (const end of ["isa=hmmm&name=a", "isa=hmmm&packed=", "text=halt"]) {
    await assert.rejects(follow(`${PAGE}#machine?${end}`), /cut short/);
  }
  assert.equal(await follow(`${PAGE}#lessons?name=first`), undefined);
});
