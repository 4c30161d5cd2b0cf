// Requests to toyvm, which is a server or, on the static site, a worker.

import { askWorker } from "./worker-carrier.js";

/** @import { Requests } from "./types.js" */

/** A request that toyvm answered with a reason, or not at all (status 0). */
export class Refusal extends Error {
  /**
   * @param {string} message
   * @param {number} status
   */
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

export const isStatic = document.querySelector('meta[name="carrier"][content="worker"]') !== null;

const TOO_LARGE = 413;
const MOST_BYTES = 2 << 20;

/**
 * @param {string} route
 * @param {Blob} body
 */
async function askServer(route, body) {
  try {
    const response = await fetch(`api/${route}`, { method: "POST", body });
    return { status: response.status, text: await response.text() };
  } catch {
    return { status: 0, text: "The server does not answer. Your text is kept; start `toyvm serve` again and go on." };
  }
}

/**
 * @template {keyof Requests} Name
 * @param {Name} name
 * @param {Requests[Name]["request"]} request
 * @returns {Promise<Requests[Name]["response"]>}
 */
export async function call(name, request) {
  const body = request instanceof Blob ? request : new Blob([JSON.stringify(request)], { type: "application/json" });
  if (body.size > MOST_BYTES) throw new Refusal("That is more than the workbench takes: 2 MiB.", TOO_LARGE);
  const { status, text } = await (isStatic ? askWorker : askServer)(name, body);
  if (status !== 200) throw new Refusal(text, status);
  return JSON.parse(text);
}
