// Carries requests to the worker, and starts a new one if that dies. The worker holds only runs, which can be begun again.

/** @typedef {{status: number, text: string}} Answer */

/** No request takes nearly this long, so a worker that is silent for it is taken for dead. */
const PATIENCE_MS = 20_000;

class Connection {
  isDead = false;
  hasLoaded = false;
  #worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
  /** @type {((answer?: Answer) => void)[]} The worker answers in order. */
  #waiting = [];
  #timer = 0;

  constructor() {
    this.#worker.addEventListener("message", ({ data }) => {
      if (data === "failed") return this.#die();
      if (data === "loaded") this.hasLoaded = true;
      else this.#waiting.shift()?.(data);
      this.#watch();
    });
    this.#worker.addEventListener("error", (event) => {
      event.preventDefault();
      this.#die();
    });
  }

  /**
   * @param {string} route
   * @param {Uint8Array} body
   * @returns {Promise<Answer | undefined>} Nothing if the worker dies first.
   */
  ask(route, body) {
    return new Promise((resolve) => {
      if (this.#waiting.push(resolve) === 1) this.#watch();
      this.#worker.postMessage({ route, body });
    });
  }

  #watch() {
    clearTimeout(this.#timer);
    // Loading takes as long as the network does.
    if (this.hasLoaded && this.#waiting.length > 0) this.#timer = setTimeout(() => this.#die(), PATIENCE_MS);
  }

  #die() {
    this.isDead = true;
    this.#worker.terminate();
    clearTimeout(this.#timer);
    for (const resolve of this.#waiting.splice(0)) resolve();
  }
}

/** @type {Connection | undefined} */
let connection;

/**
 * @param {string} route
 * @param {Blob} body
 * @returns {Promise<Answer>}
 */
export async function askWorker(route, body) {
  const bytes = new Uint8Array(await body.arrayBuffer());
  const attempt = () => (connection = connection?.isDead === false ? connection : new Connection()).ask(route, bytes);
  const answer = (await attempt()) ?? (await attempt());
  const text = connection?.hasLoaded
    ? "That went wrong inside toyvm. Your text is kept, and you can go on."
    : "toyvm could not be loaded. Check the connection and reload; the browser must allow WebAssembly.";
  return answer ?? { status: 0, text };
}
