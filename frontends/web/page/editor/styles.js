// CodeMirror's own styles, under a content security policy that allows no <style> element.

import { StyleModule } from "style-mod";

/** A root without a <head> gets a constructed style sheet, which the policy allows. This one stands for the document. */
const root = {
  ownerDocument: document,
  get adoptedStyleSheets() {
    return document.adoptedStyleSheets;
  },
  set adoptedStyleSheets(sheets) {
    document.adoptedStyleSheets = sheets;
  },
};

export function adoptStyles() {
  const { mount } = StyleModule;
  StyleModule.mount = (_, modules) => mount(/** @type {ShadowRoot} */ (root), modules);
}
