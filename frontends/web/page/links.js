// Links that carry a program. It lies after the `#`, which a browser sends to no server.

import { Refusal } from "./api.js";

/** @import { Doc } from "./types.js" */

/** A shorter text gains little from packing, and stays readable in its link. */
const PACKED_FROM = 300;
const MOST_BYTES = 2 << 20;

export const isEmbedded = new URLSearchParams(location.search).has("embed");

/** @param {string} text */
async function pack(text) {
  const packed = new Blob([text]).stream().pipeThrough(new CompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(packed).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** @param {string} packed */
async function unpack(packed) {
  const bytes = Uint8Array.from(atob(packed.replaceAll("-", "+").replaceAll("_", "/")), (c) => c.charCodeAt(0));
  let size = 0;
  // A short link can unpack to gigabytes.
  const bounded = new TransformStream({
    transform(/** @type {Uint8Array} */ chunk, controller) {
      if ((size += chunk.length) > MOST_BYTES) throw new RangeError();
      controller.enqueue(chunk);
    },
  });
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate")).pipeThrough(bounded);
  return new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(await new Response(stream).arrayBuffer());
}

/**
 * @param {Doc & {program?: string | null}} doc
 * @param {{isEmbedded?: boolean}} options Whether it is for the compact form, in an `iframe`.
 */
export async function linkTo({ isa, name, text, input, program }, options = {}) {
  const parameters = new URLSearchParams({ isa, name, input, ...(program ? { program } : {}) });
  if (text.length < PACKED_FROM) parameters.set("text", text);
  else parameters.set("packed", await pack(text));
  return `${location.origin}${location.pathname}${options.isEmbedded ? "?embed" : ""}#machine?${parameters}`;
}

/** @param {string} hash Such as `#machine?isa=hmmm`. Only its first `?` ends the name. */
export function readAddress(hash) {
  const [name = ""] = hash.slice(1).split("?", 1);
  return { name, parameters: new URLSearchParams(hash.slice(1 + name.length)) };
}

/**
 * @param {URLSearchParams} parameters
 * @returns {Promise<(Doc & {program?: string}) | undefined>}
 */
export async function fromLink(parameters) {
  const [isa, packed, program] = ["isa", "packed", "program"].map((name) => parameters.get(name));
  const refuse = () => {
    throw new Refusal("This link is cut short or damaged, or holds more than 2 MiB. Ask for it again.", 0);
  };
  const text = packed ? await unpack(packed).catch(refuse) : parameters.get("text");
  if (isa === null && text === null) return undefined;
  if (!isa || text === null) return refuse();
  const [name, input] = [parameters.get("name") ?? "", parameters.get("input") ?? ""];
  return { isa, text, name, input, ...(program ? { program } : {}) };
}
