import assert from "node:assert/strict";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import axe from "axe-core";
import { difference } from "../page/editor/difference.js";
import { isStatic } from "./harness.js";
import { onPage } from "./on-page.js";

/** @import { Page } from "playwright-core" */

const LOOP = "0 setn r1 3\n1 addn r1 -1\n2 jgtzn r1 1\n3 halt";

/**
 * @param {() => Promise<unknown>} look
 * @param {unknown} expected
 */
async function becomes(look, expected) {
  for (let tries = 0; tries < 400 && !isDeepStrictEqual(await look(), expected); tries++) await sleep(50);
  assert.deepEqual(await look(), expected);
}

/**
 * @param {Page} page
 * @param {string} names With spaces between.
 */
async function keys(page, names) {
  for (const name of names.split(" ")) await page.keyboard.press(name);
}

/**
 * Keeps the answers to `renumber` back, and gives the function that lets them go.
 * @param {Page} page
 */
async function holdNumbers(page) {
  let release;
  const released = new Promise((resolve) => (release = resolve));
  await page.route("**/api/renumber", (route) => released.then(() => route.continue()));
  return release;
}

test("a difference gives the new text, and keeps to the lines that differ", () => {
  const texts = ["", "\n", "a", "aa", " a \n\nb", "a\nb\n", "b\na", "a 😀", "a 😁", "🈀 a", "😀 a", "a\nb\nc"];
  for (const before of texts)
    for (const after of texts) {
      const apply = (text, { from, to, insert }) => {
        assert.ok(insert.isWellFormed());
        return text.slice(0, from) + insert + text.slice(to);
      };
      assert.equal(difference(before, after).reduceRight(apply, before), after);
    }
  assert.deepEqual(difference("0 nop\nhalt\n0 nop", "1 nop\nhalt\n2 nop"), [
    { from: 0, to: 1, insert: "1" },
    { from: 11, to: 12, insert: "2" },
  ]);
});

onPage("an undo after Mend or Format selects nothing", async ({ page, write, source, press, sees }) => {
  for (const [button, text] of [
    ["Mend", "0 read r1\n1 add r1 1\n2 halt"],
    ["Format", "0   read r1\n5 write   r1\n2 halt"],
  ]) {
    await write(text);
    await sees("#problems li", "Line 2");
    await keys(page, "Control+a");
    await press(button);
    await becomes(async () => (await source()) === text, false);
    await keys(page, "Control+z");
    assert.equal(await source(), text);
    await keys(page, "#");
    assert.equal(await source(), `${text}#`);
  }
});

onPage("Enter numbers the new line, and one undo takes all of it back", async ({ page, write, source }) => {
  const opened = "0 setn r1 3\n1 \n2 addn r1 -1\n3 jgtzn r1 2\n4 halt";
  await write(LOOP);
  await keys(page, "Control+Home End Enter");
  await becomes(source, opened);
  await page.keyboard.type("nop");
  assert.equal(await source(), opened.replace("1 \n", "1 nop\n"));
  await keys(page, "Control+z");
  assert.equal(await source(), opened);
  await keys(page, "Control+z");
  assert.equal(await source(), LOOP);
  await keys(page, "Control+Shift+Z");
  assert.equal(await source(), opened);
  await keys(page, "Control+z Control+Home ArrowDown Enter");
  await becomes(source, opened);
  await keys(page, "Control+z Control+End Shift+Enter #");
  assert.equal(await source(), `${LOOP}\n#`);
});

onPage("typing that overtakes the numbers ends as slow typing would", async ({ page, write, source }) => {
  const release = await holdNumbers(page);
  await write(LOOP);
  await keys(page, "Control+Home End");
  await page.keyboard.type("\njeqzn r1 4\n2 write r1\nnop");
  release();
  await page.keyboard.type(" # end");
  await becomes(source, "0 setn r1 3\n1 jeqzn r1 6\n2 write r1\n3 nop # end\n4 addn r1 -1\n5 jgtzn r1 4\n6 halt");
});

onPage(
  "a line that is taken back before its number comes gets none",
  async ({ page, write, source, shows }) => {
    for (const key of ["Backspace", "Control+z"]) {
      const release = await holdNumbers(page);
      await write(LOOP);
      await keys(page, `Control+Home End Enter ${key}`);
      release();
      await keys(page, "Control+End Enter");
      await shows(/^4 $/);
      assert.equal(await source(), `${LOOP}\n4 `);
    }
  },
  { skip: isStatic },
);

onPage("a listing can be typed with its numbers, also into a Python string", async ({ page, write, source, sees }) => {
  await write('P = """\n    0 nop\n"""\n');
  await sees(".cm-line .keyword", "nop");
  await keys(page, "Control+Home ArrowDown End Enter");
  await becomes(source, 'P = """\n    0 nop\n    1 \n"""\n');
  await page.keyboard.type("1 halt");
  assert.equal(await source(), 'P = """\n    0 nop\n    1 halt\n"""\n');
});

onPage("completion is taken with Tab or by choice, and never by a plain Enter", async ({ page, write, source }) => {
  const offered = () => page.locator(".cm-completionLabel").allTextContents();
  await write("");
  await page.keyboard.type("wri");
  await becomes(offered, ["write"]);
  await keys(page, "Tab Space r");
  await becomes(async () => (await offered()).slice(0, 3), ["r0", "r1", "r2"]);
  await keys(page, "ArrowDown ArrowDown Enter Enter");
  await page.keyboard.type("hal");
  await becomes(offered, ["halt"]);
  await keys(page, "Enter");
  assert.equal(await source(), "write r1\nhal\n");
});

onPage("hover explains a word, after characters of two code units too", async ({ page, write, sees }) => {
  await write("# 😀😀😀😀😀😀 <b>\nnop\njumpn 0");
  await page.locator(".cm-line .keyword", { hasText: "jumpn" }).hover();
  await sees("[role=tooltip]", "jumpn");
});

onPage("find and replace, commenting and indenting", async ({ page, write, source, press }) => {
  await write("read r1\nwrite r1");
  await keys(page, "Control+f");
  await page.keyboard.type("r1");
  await page.getByLabel("Replace with").pressSequentially("r2");
  await press("Replace all");
  await keys(page, "Escape Control+a Control+/");
  assert.equal(await source(), "# read r2\n# write r2");
  await keys(page, "Control+/ Tab");
  assert.equal(await source(), "    read r2\n    write r2");
  await keys(page, "Shift+Tab Control+Home End Tab #");
  assert.equal(await source(), "read r2 #\nwrite r2");
});

onPage("Escape and then Tab leaves the editor", async ({ page, write, source, editor }) => {
  for (const tab of ["Tab", "Shift+Tab"]) {
    await write("halt");
    await keys(page, `Escape ${tab}`);
    assert.equal(await editor.and(page.locator(":focus")).count(), 0);
    assert.equal(await source(), "halt");
  }
});

onPage("a breakpoint stays with its line", async ({ page, write, breakpoints, press, sees, source }) => {
  await write(`${LOOP}\n# end`);
  await sees(".cm-line .comment", "# end");
  for (const line of [2, 5]) await page.locator("#editor .stop", { hasText: String(line) }).click();
  assert.deepEqual(await breakpoints(), [2]);
  await keys(page, "Control+Home End Enter");
  await sees(".cm-line", "4 halt");
  await page.keyboard.type("nop");
  assert.deepEqual(await breakpoints(), [3]);
  const before = await source();
  await press("Format");
  await becomes(async () => (await source()) === before, false);
  assert.deepEqual(await breakpoints(), [3]);
  await keys(page, "ArrowDown Control+Shift+K");
  assert.deepEqual(await breakpoints(), []);
  await keys(page, "Control+z Control+Enter");
  await sees("#status", "breakpoint on line 3");
});

onPage("a long text gets its colours and its run's line wherever it is shown", async (driver) => {
  const { page, write, sees, press, chooseMachine, currentLine } = driver;
  await chooseMachine("umach");
  await write(`INC R7\n${"NOP\n".repeat(4990)}DIE`);
  await sees(".cm-line .keyword", "DIE");
  assert.ok((await page.locator(".cm-line").count()) < 500);
  await keys(page, "Control+Home");
  await sees(".cm-line .register", "R7");
  await press("Run");
  await currentLine.locator(".keyword", { hasText: "DIE" }).waitFor();
  await sees("#editor .address", String(4 * 4991));
});

onPage("axe-core accepts the editor with all that it can show, in both themes", async (driver) => {
  const { page, write, sees, press } = driver;
  await page.evaluate(axe.source);
  const check = async (/** @type {string} */ what) => {
    for (const colorScheme of ["light", "dark"]) {
      await page.emulateMedia({ colorScheme });
      const { violations } = await page.evaluate("axe.run('#editor', { preload: false })");
      const found = violations.flatMap(({ id, nodes }) =>
        nodes.map((node) => `${id} ${node.html} ${node.failureSummary}`),
      );
      assert.deepEqual(found, [], `${what}, ${colorScheme}`);
    }
  };
  await write(`top: setn r1 3 # first\ndiv r1 r1 r2 # second\njumpn top${"\n".repeat(40)}`);
  await sees(".cm-line.current", "first");
  await keys(page, "Control+Home F9");
  await check("the current line");
  await keys(page, "F9");
  await press("Run");
  await sees(".cm-line.faulty", "second");
  await page.locator(".cm-line .keyword", { hasText: "div" }).hover();
  await sees("[role=tooltip]", "div");
  await check("a fault and a hover");
  await driver.editor.press("Control+f");
  await page.keyboard.type("r1\n");
  await check("the search");
  await keys(page, "Escape Control+Home Control+Space");
  await sees("[role=option]", "halt");
  await keys(page, "ArrowDown");
  await check("the completions");
});
