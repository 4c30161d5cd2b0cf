// The lessons view.

import { call } from "./api.js";
import { byId, fill, make } from "./dom.js";
import { drafts } from "./drafts.js";

/** @import { KeptDoc } from "./drafts.js" */
/** @import { Catalog, Doc, LessonElement } from "./types.js" */

export class LessonsView {
  #shown = "";
  /** @type {Doc[]} */
  #files = [];
  /** @type {Doc[]} The different programs of the lesson, in order; several may have one name. */
  #programs = [];
  #catalog;
  #onOpen;

  /**
   * @param {Catalog} catalog
   * @param {(docs: KeptDoc[]) => void} onOpen
   */
  constructor(catalog, onOpen) {
    this.#catalog = catalog;
    this.#onOpen = onOpen;
  }

  /** @param {string | null} wanted Without one, the lesson that was read last stays where it was. */
  async open(wanted) {
    const name = wanted ?? (this.#shown || this.#catalog.lessons[0]?.name);
    if (!name || name === this.#shown) return;
    const { nodes, files } = await call("lesson", { name });
    [this.#shown, this.#files, this.#programs] = [name, files, []];
    fill(
      byId("lesson-list"),
      this.#catalog.lessons.map((lesson) => {
        const ariaCurrent = lesson.name === name ? "page" : null;
        return make("li", {}, make("a", { href: `#lessons?name=${lesson.name}`, ariaCurrent }, lesson.title));
      }),
    );
    const heading = files.length > 0 && make("h2", {}, "This lesson's files");
    fill(byId("lesson"), [
      ...nodes.map((node) => this.#draw(node)),
      heading,
      this.#buttons(files.map((file) => [file])),
    ]);
    byId("lesson").scrollTop = 0;
  }

  /**
   * @param {LessonElement | string} node
   * @returns {Node | string}
   */
  #draw(node) {
    if (typeof node === "string") return node;
    const element = document.createElement(node.tag);
    fill(
      element,
      node.children.map((child) => this.#draw(child)),
    );
    if (node.tag === "pre" || node.tag === "table") element.tabIndex = 0;
    return node.openings?.length ? make("div", {}, element, this.#buttons(node.openings)) : element;
  }

  /**
   * Names a program's place in the course, in a way that outlasts a change to its text.
   * @param {Doc} doc
   */
  #originOf(doc) {
    const namesakes = this.#programs.filter(({ name }) => name === doc.name);
    const index = namesakes.findIndex(({ text }) => text === doc.text);
    if (index < 0) this.#programs.push(doc);
    return `${this.#shown}/${doc.name}/${index < 0 ? namesakes.length : index}`;
  }

  /**
   * What the student last made of a program, or else the program. Only its name tells what a draft without an origin is.
   * @param {Doc} starter
   * @param {string} origin
   * @returns {KeptDoc}
   */
  #latest(starter, origin) {
    const [all, isFile] = [drafts(), this.#files.some(({ name }) => name === starter.name)];
    const own =
      all.find((draft) => draft.origin === origin) ??
      all.find((draft) => isFile && !draft.origin && draft.name === starter.name && draft.isa === starter.isa);
    return own ? { ...own, input: starter.input || own.input, origin, starter } : { ...starter, origin };
  }

  /** @param {Doc[][]} openings */
  #buttons(openings) {
    const buttons = openings.map((docs) => {
      const input = docs[0]?.input ?? "";
      const what = docs.length > 1 ? "Compare side by side" : `Open ${docs[0]?.name}`;
      const label = input && input.length <= 24 ? `${what} on ${input}` : what;
      const only = docs.length === 1 && docs[0];
      const origin = only ? this.#originOf(only) : "";
      return make("button", { onclick: () => this.#onOpen(only ? [this.#latest(only, origin)] : docs) }, `▸ ${label}`);
    });
    return make("div", { className: "openings" }, ...buttons);
  }
}
