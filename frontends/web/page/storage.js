// The browser's storage, which may be refused, full, or not ours to use. What it does not take lasts as long as the page.

import { isEmbedded } from "./links.js";

class Shelf {
  /** @type {Map<string, string>} */
  #untaken = new Map();
  #storage;

  /** @param {() => Storage} storage Even naming a storage throws where it is refused. */
  constructor(storage) {
    this.#storage = storage;
  }

  /**
   * @template T
   * @param {(storage: Storage) => T} use
   */
  #attempt(use) {
    try {
      return isEmbedded ? undefined : use(this.#storage());
    } catch {
      return undefined;
    }
  }

  keys() {
    return [...new Set([...(this.#attempt(Object.keys) ?? []), ...this.#untaken.keys()])];
  }

  /** @param {string} key */
  read(key) {
    try {
      return JSON.parse(this.#untaken.get(key) ?? this.#attempt((storage) => storage.getItem(key)) ?? "null");
    } catch {
      return null;
    }
  }

  /**
   * @param {string} key
   * @param {object} value
   * @returns {boolean} Whether the browser took it.
   */
  write(key, value) {
    const json = JSON.stringify(value);
    const isTaken = this.#attempt((storage) => (storage.setItem(key, json), true)) ?? false;
    if (isTaken) this.#untaken.delete(key);
    else this.#untaken.set(key, json);
    return isTaken;
  }

  /** @param {string} key */
  remove(key) {
    this.#untaken.delete(key);
    this.#attempt((storage) => storage.removeItem(key));
  }
}

export const lasting = new Shelf(() => localStorage);
export const thisTab = new Shelf(() => sessionStorage);
