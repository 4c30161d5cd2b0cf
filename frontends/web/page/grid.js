// A grid of registers or memory cells.

import { fill, make } from "./dom.js";

/** @typedef {{place: string, label?: string, title: string, text: string, value: number, isFaint?: boolean}} Cell */

/** A named value takes as many columns of this many characters as it needs, so that one long value widens no other. */
const COLUMN_CHARACTERS = 4.5;

/**
 * @param {HTMLElement[]} buttons
 * @param {HTMLElement} from
 * @param {string} key
 */
function neighbour(buttons, from, key) {
  const index = buttons.indexOf(from);
  const [before, after] = [buttons.slice(0, index).reverse(), buttons.slice(index + 1)];
  if (key === "ArrowLeft" || key === "ArrowRight") return (key === "ArrowLeft" ? before : after)[0];
  if (key !== "ArrowUp" && key !== "ArrowDown") return undefined;
  const others = (key === "ArrowUp" ? before : after).filter((button) => button.offsetTop !== from.offsetTop);
  const distance = (/** @type {HTMLElement} */ button) => Math.abs(button.offsetLeft - from.offsetLeft);
  return others
    .filter((button) => button.offsetTop === others[0]?.offsetTop)
    .sort((a, b) => distance(a) - distance(b))[0];
}

/** A grid of values that is one stop for the Tab key, with the arrow keys moving inside it. */
export class Grid {
  #element;
  /** @type {HTMLButtonElement[]} */
  #buttons = [];
  #layout = "";

  /**
   * @param {HTMLElement} element
   * @param {(place: string) => void} onAsk
   */
  constructor(element, onAsk) {
    this.#element = element;
    element.addEventListener("click", ({ target }) => {
      const button = target instanceof Element && target.closest("button");
      if (button) onAsk(button.value);
    });
    element.addEventListener("keydown", (event) => {
      const next = event.target instanceof HTMLButtonElement && neighbour(this.#buttons, event.target, event.key);
      if (!next) return;
      event.preventDefault();
      next.focus();
    });
  }

  /**
   * Buttons are kept from step to step, and so is the focus.
   * @param {Cell[]} cells
   * @param {Map<string, number>} before
   * @param {(index: number) => string | undefined} [rowHeading]
   */
  draw(cells, before, rowHeading = () => undefined) {
    const layout = cells.map((cell, index) => `${rowHeading(index)}${cell.label}${cell.place}`).join();
    if (layout !== this.#layout) {
      this.#layout = layout;
      this.#buttons = cells.map(({ place, label, title }, index) =>
        make(
          "button",
          { value: place, title, tabIndex: index ? -1 : 0 },
          label && make("small", {}, label),
          label && " ",
          make("span"),
        ),
      );
      fill(
        this.#element,
        this.#buttons.flatMap((button, index) => [rowHeading(index) && make("small", {}, rowHeading(index)), button]),
      );
    }
    cells.forEach(({ place, label, text, value, isFaint }, index) => {
      const button = this.#buttons[index];
      if (!button?.lastChild) return;
      button.lastChild.textContent = text;
      button.ariaLabel = `${label ?? place} = ${text}`;
      if (label) {
        // It never shrinks, or the others would jump about during a run.
        const span = Math.max(
          2,
          Number(button.dataset.span ?? 0),
          Math.ceil((label.length + text.length + 2) / COLUMN_CHARACTERS),
        );
        button.dataset.span = String(span);
        button.style.gridColumn = `span ${span}`;
      }
      button.className = (before.get(place) ?? value) !== value ? "changed" : isFaint ? "program" : value ? "" : "zero";
    });
  }
}
