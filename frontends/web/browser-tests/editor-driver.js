// How tests reach the editor. It draws only the lines in sight, so its text cannot be read from the page or filled in.

/** @param {import("playwright-core").Page} page */
export function driveEditor(page) {
  const editor = page.getByRole("textbox", { name: "Source text" });
  return {
    editor,

    /**
     * Puts a text in place of the present one, and leaves the caret at its end. It does not wait for the analysis.
     * @param {string} text
     */
    async write(text) {
      if (await editor.evaluate((box) => "value" in box)) return editor.fill(text);
      await editor.press("ControlOrMeta+a");
      if (!text) return editor.press("Delete");
      await editor.evaluate((box, text) => {
        const event = new Event("paste", { bubbles: true, cancelable: true });
        box.dispatchEvent(Object.assign(event, { clipboardData: { getData: () => text } }));
      }, text);
    },

    /**
     * The whole text. The focus and the selection stay as they are.
     * @returns {Promise<string>}
     */
    source: () => editor.evaluate((box) => box.value ?? box.cmTile.root.view.state.doc.toString()),

    /**
     * Waits until a line in sight holds this.
     * @param {string | RegExp} text
     */
    shows: (text) => editor.locator(".cm-line", { hasText: text }).first().waitFor(),

    /** The line where the run stands. */
    currentLine: editor.locator(".current"),
    /** The gutter's counts of the lines in sight. */
    heats: () => page.locator("#editor .heats .cm-gutterElement").allTextContents(),
    /** The numbers of the lines in sight that have a breakpoint. */
    breakpoints: async () => (await page.locator("#editor .stop.is-set").allTextContents()).map(Number),
  };
}
