// Every view, on every screen, for everyone.

import assert from "node:assert/strict";
import axe from "axe-core";
import { isStatic } from "./harness.js";
import { drive, onPage, server } from "./on-page.js";

/** @import { Page } from "playwright-core" */

const LAPTOP = { width: 1280, height: 720 };
const ZOOMED = { width: 853, height: 480 };
const PHONE = { width: 390, height: 844 };
const FRAME = { width: 700, height: 400 };

/**
 * Of each selector's elements, how many show both their top and their bottom, and how many there are.
 * @param {Page} page
 * @param {string} selector
 * @returns {Promise<[number, number]>}
 */
function inSight(page, selector) {
  return page.locator(selector).evaluateAll(async (elements) => {
    for (let frame = 0; frame < 2; frame++) await new Promise(globalThis.requestAnimationFrame);
    const shown = elements.filter((element) => {
      const { left, top, bottom } = element.getBoundingClientRect();
      return [top + 2, bottom - 2].every((y) => element.contains(element.ownerDocument.elementFromPoint(left + 8, y)));
    });
    return [shown.length, elements.length];
  });
}

/** @param {Page} page */
async function assertRunInSight(page) {
  for (const selector of ["#editor .cm-line.current", "#registers button", "#output", "#machine-player .play"]) {
    const [shown, all] = await inSight(page, selector);
    assert.ok(all > 0 && shown === all, `${shown} of ${all} of ${selector} at ${page.viewportSize().width}`);
  }
  const [cells] = await inSight(page, "#memory button");
  assert.ok(cells >= 16, `${cells} cells at ${page.viewportSize().width}`);
}

/**
 * Checks what is shown now with axe-core, in both themes, and that nothing sticks out at the side.
 * @param {Page} page
 * @param {string} what
 */
async function assertAccessible(page, what) {
  if (!(await page.evaluate("'axe' in window"))) await page.evaluate(axe.source);
  for (const colorScheme of ["light", "dark"]) {
    await page.emulateMedia({ colorScheme });
    // Only colours differ between the themes.
    const runOnly = ["color-contrast", "link-in-text-block"];
    const options = { resultTypes: ["violations"], ...(colorScheme === "dark" && { runOnly }) };
    const { violations } = await page.evaluate(
      (options) => globalThis.axe.run({ ...options, preload: false }),
      options,
    );
    const found = violations.flatMap(({ id, nodes }) =>
      nodes.map((node) => `${id} ${node.target}: ${node.failureSummary}`),
    );
    assert.deepEqual(found, [], `${what}, ${colorScheme}`);
  }
  await assertFits(page, what);
}

/**
 * @param {Page} page
 * @param {string} what
 */
async function assertFits(page, what) {
  const tooWide = await page
    .locator("html, header, .card, .bar, #state, #memory, dialog")
    .evaluateAll((boxes) =>
      boxes
        .filter((box) => box.scrollWidth > box.clientWidth + 1)
        .map((box) => `${box.tagName}#${box.id}.${box.className}`),
    );
  assert.deepEqual(tooWide, [], what);
}

onPage(
  "the line, the registers in use, memory and output are in sight together, also zoomed",
  async ({ page, sees, press, write, chooseMachine }) => {
    // Of all examples, this one uses the most registers, and it has a tape too.
    for (const isa of ["umach", "hmmm"]) {
      await chooseMachine(isa);
      await page.locator("#library").selectOption("example turing-general");
      await sees("#tape", "0");
      for (const size of [ZOOMED, LAPTOP]) {
        await page.setViewportSize(size);
        await press("Run");
        await sees("#status", "halted");
        await assertRunInSight(page);
        await press("Reset");
        await sees("#status", "Ready");
      }
    }
    await chooseMachine("umach");
    await write("SET R30 5\nPUSH R30\nDIE");
    await press("Run");
    await sees("#status", "halted after 3");
    const names = await page.locator("#registers small").allTextContents();
    assert.ok(names.includes("R30") && names.includes("SP") && !names.includes("R1"), names.join());
    await page.getByLabel("all 43").check();
    assert.equal(await page.locator("#registers button").count(), 43);
  },
);

onPage("the list of examples shows its whole name at every width", async ({ page }) => {
  for (const width of [PHONE.width, ZOOMED.width, 1024, 1240, LAPTOP.width, 1320, 1366, 1920]) {
    await page.setViewportSize({ width, height: 768 });
    const [has, needs] = await page.locator("#library").evaluate((list) => {
      const alone = list.ownerDocument.createElement("select");
      alone.append(list.options[0].cloneNode(true));
      alone.style.position = "absolute";
      list.after(alone);
      const widths = [list.offsetWidth, alone.offsetWidth];
      alone.remove();
      return widths;
    });
    assert.ok(has >= needs, `${has} of ${needs} pixels at ${width}`);
  }
});

onPage("axe-core finds nothing in any view, and each fits a phone", async ({ page, sees, press, write }) => {
  const check = async (what) => {
    await assertAccessible(page, what);
    await page.setViewportSize(PHONE);
    await page.evaluate("new Promise(requestAnimationFrame)");
    await assertFits(page, `${what}, on a phone`);
    await page.setViewportSize(LAPTOP);
  };
  await write('import hmmm\nP = """\n0 read r1\n1 write r1\n2 div r1 r1 r2\n3 halt\n"""\n');
  await press("Run");
  await sees("#question", "Type");
  await check("a Python file, a warning and a question");
  await page.keyboard.type("5\n");
  await sees("#ending", "line 5");
  await press("r1 = 5");
  await sees("#why", "input");
  await check("a fault and an explanation");
  await press("Show all");
  await sees("dialog", "All output");
  await check("all output");
  await press("Close");
  await write("add r1 1\nhalt");
  await press("Reference");
  await sees("#problems", "Mend");
  await check("an error and the reference");
  await page.getByRole("link", { name: "Compare" }).click();
  await page.getByLabel("Task").selectOption("turing");
  await sees(".column .tape", "state 0");
  await press("Run");
  await page.locator(".result", { hasText: "halted" }).nth(2).waitFor();
  await check("a comparison");
  await page.getByRole("link", { name: "Lessons" }).click();
  await sees("#lesson h1", /./);
  await check("a lesson");
  await page.setViewportSize(PHONE);
  await assertAccessible(page, "a lesson on a phone");
  await page.getByRole("link", { name: "Machine", exact: true }).click();
  await assertAccessible(page, "the machine on a phone");
});

onPage("axe-core finds nothing in the panes, nor beside a lesson", async ({ page, sees, press, openExample }) => {
  const panes = {
    recursion: ["Stack", "Pipeline", "Cache", "Words"],
    turing: ["Rules"],
    "division-restoring": ["Bits"],
  };
  for (const [example, names] of Object.entries(panes)) {
    await openExample(example);
    await press("Run");
    await sees("#status", "halted");
    await page.getByRole("slider").fill("20");
    for (const name of names) {
      await press(name);
      if (name === "Cache") await press("Try one");
      await sees(".pane :is(td, b)", /./);
      await assertAccessible(page, name);
    }
  }
  await page.getByRole("link", { name: "Lessons" }).click();
  await page.getByRole("button", { name: "Open fence.hmmm" }).first().click();
  await press("Check");
  await sees("#results", "Not yet");
  await assertAccessible(page, "a check beside a lesson");
  await page.setViewportSize(PHONE);
  await assertFits(page, "a check beside a lesson, on a phone");
});

onPage(
  "the compact form holds a whole run, keeps nothing, and leads to the workbench",
  async ({ page, sees, press, editor, source, shows, chooseMachine }) => {
    await chooseMachine("umach");
    let address = `${server.address}?embed#machine?${new URLSearchParams({ isa: "umach", input: "200 7", text: await source() })}`;
    if (isStatic) {
      await press("Embed");
      await sees("#notice", "clipboard");
      const html = await page.evaluate("navigator.clipboard.readText()");
      const course = await page.context().newPage();
      address = await course.evaluate(
        (html) => new globalThis.DOMParser().parseFromString(html, "text/html").querySelector("iframe[title]").src,
        html,
      );
      await course.close();
    }
    await page.setViewportSize(FRAME);
    await page.goto(address);
    await shows("WAKE READ");
    await editor.press("Control+End");
    await page.keyboard.type("# mine");
    await press("Run");
    await sees("#output", "28");
    await assertRunInSight(page);
    await assertAccessible(page, "the compact form");
    assert.deepEqual(await page.getByRole("link").allTextContents(), ["Open in the workbench"]);
    assert.equal(await page.getByRole("button", { name: "Save" }).count(), 0);
    const [whole] = await Promise.all([page.context().waitForEvent("page"), page.getByRole("link").click()]);
    await drive(whole).sees("header", "Lessons");
    await drive(whole).shows("# mine");
    assert.equal(await whole.evaluate("localStorage.length"), 0);
  },
);
