import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { after, before, test } from "node:test";
import { driveEditor } from "./editor-driver.js";
import { startBrowser, startServer } from "./harness.js";

let server, browser;
before(async () => ([server, browser] = await Promise.all([startServer(), startBrowser()])));
after(() => Promise.all([server.stop(), browser.close()]));

/** A test on a new page, which must raise no error and break no rule of the content security policy. */
function onPage(name, check) {
  test(name, async () => {
    const context = await browser.newContext({
      viewport: { width: 1280, height: 720 },
      permissions: ["clipboard-read", "clipboard-write"],
    });
    const page = await context.newPage();
    const errors = [];
    page.on("pageerror", (error) => errors.push(error.message));
    page.on("console", (message) => message.text().includes("Content Security Policy") && errors.push(message.text()));
    const sees = (selector, text) => page.locator(selector).filter({ hasText: text, visible: true }).first().waitFor();
    const press = (name) => page.getByRole("button", { name, exact: true }).click();
    const editor = driveEditor(page);
    const write = async (text, input = "") => {
      await editor.write(text);
      await page.locator("#input").fill(input);
      await page.waitForResponse("**/api/analyse");
    };
    await page.goto(server.address);
    await sees("#status", "Ready");
    await check({ page, sees, press, editor, write });
    assert.deepEqual(errors, []);
    await context.close();
  });
}

onPage("edit, error, mend, run, answer, step back, why, reload", async ({ page, sees, press, editor, write }) => {
  await write("0 read r1\n1 add r1 1\n2 write r1\n3 halt");
  await sees("#problems li", "addn r1 1");
  await press("Mend");
  await sees("#status", "Ready");
  await press("Run");
  await page.getByLabel("Type a number").fill("x");
  await page.keyboard.press("Enter");
  await sees("#question", "not a whole number");
  await page.keyboard.type("41\n");
  await sees("#status", "halted after 4 steps");
  assert.equal(await page.locator("#output").textContent(), "42\n");
  await press("r1 = 42");
  await sees("#why", "read from the input at step 1");
  for (const step of [3, 2, 1]) {
    await press("Back");
    await sees(".position", `step ${step} of 4`);
  }
  await sees("#registers .changed", "41");
  assert.equal(await page.locator("#output").textContent(), "");
  await page.reload();
  await sees("#status", "Ready");
  assert.equal(await editor.source(), "0 read r1\n1 addn r1 1\n2 write r1\n3 halt");
});

onPage("renumbering, breakpoints, heat and bases, from the keyboard", async ({ page, sees, press, editor, write }) => {
  await write("0 setn r1 3\n0 nop\n1 addn r1 -1\n2 jgtzn r1 1\n3 halt");
  await page.getByRole("button", { name: "Renumber" }).first().click();
  await sees("#status", "Ready");
  assert.match(await editor.source(), /3 jgtzn r1 2/);
  await page.keyboard.press("Control+End");
  await page.keyboard.press("F9");
  await page.keyboard.press("Control+Enter");
  await sees("#status", "breakpoint on line 5");
  assert.deepEqual(await editor.heats(), ["1", "1", "3", "3", ""]);
  await page.getByRole("slider").fill("1");
  await sees(".position", "step 1 of");
  await page.getByLabel("Numbers").selectOption("binary");
  await press("r1 = 0000000000000011");
  await page.keyboard.press("F8");
  await sees(".position", "step 2 of");
});

onPage("faults and endless loops are explained", async ({ sees, press, write }) => {
  await write("pushr r1 r15\nhalt");
  await sees("#problems", "never set");
  await press("Run");
  await sees("#ending", "uses the stack, but the stack pointer");
  await write("nop\njumpn 0");
  await press("Run");
  await sees("#ending", "repeats every 2 steps");
});

onPage("a run past 100 million steps can be paused and stepped back", async ({ page, sees, press, write }) => {
  await page.getByLabel("Machine", { exact: true }).selectOption("umach");
  await sees("#modes", "protection on");
  await write("top: INC R1\nJMP top");
  await press("Run");
  await sees(".position", /step (\d{3},\d{3},\d{3}|\d+(,\d{3}){3}) of/);
  await press("Pause");
  await sees("#status", "Paused");
  await page.getByRole("slider").fill("100000000");
  await page.getByRole("button", { name: "R1 = 50000000", exact: true }).waitFor();
  await press("Back");
  await sees(".position", "step 99,999,999 of");
});

onPage("source and output stay text, and a link carries the program", async ({ page, sees, press, editor, write }) => {
  const text = 'SET R1 t # <img src=x>\nWAKE 5\nDIE\nt: .string "<b id=made>é</b>"';
  await page.getByLabel("Machine", { exact: true }).selectOption("umach");
  await sees("#modes", "bus on");
  await write(text);
  await press("Run");
  await sees("#output", "<b id=made>é</b>");
  assert.equal(await page.locator("#made, main img").count(), 0);
  await press("Link");
  const link = await page.evaluate("navigator.clipboard.readText()");
  await write("NOP # my own");
  await page.goto(link);
  await sees(".cm-line", "<img src=x>");
  assert.equal(await editor.source(), text);
});

onPage("files are opened as they were saved, and saved", async ({ page, sees, press }) => {
  const buffer = Buffer.from('\ufeffP = """\r\n0 setn r1 7 # é\r\n1 halt\r\n"""\r\n', "utf16le");
  await page.locator("#file").setInputFiles({ name: "work.py", mimeType: "text/plain", buffer });
  await sees(".cm-line", "setn r1 7 # é");
  const [download] = await Promise.all([page.waitForEvent("download"), press("Save")]);
  assert.deepEqual(
    [download.suggestedFilename(), await readFile(await download.path(), "utf8")],
    ["P.hmmm", "\n0 setn r1 7 # é\n1 halt\n"],
  );
});

onPage("three machines step together, and draw their tapes", async ({ page, sees, press }) => {
  await page.getByRole("link", { name: "Compare" }).click();
  await page.getByLabel("Task").selectOption("turing");
  await sees(".column .tape", "state 0");
  await press("Step");
  await sees(".position", "step 1 of");
  assert.deepEqual(await page.locator(".bars > :nth-child(9)").allTextContents(), ["1", "1", "1"]);
  await press("Run");
  await page.locator(".result", { hasText: "halted" }).nth(2).waitFor();
  assert.deepEqual(await page.locator(".result b").allTextContents(), ["4", "4", "4"]);
  assert.equal(await page.locator(".column .marked").count(), 12);
});

onPage("every lesson has programs that open with one click", async ({ page, sees }) => {
  await page.getByRole("link", { name: "Lessons" }).click();
  await page.locator("#lesson h1").waitFor();
  for (const title of await page.locator("#lesson-list a").allTextContents()) {
    await page.getByRole("link", { name: title }).click();
    await sees("#lesson h1", title);
    const button = page.getByRole("button", { name: /Open/ }).first();
    const file = (await button.textContent()).split(" ")[2];
    await button.click();
    assert.equal(await page.getByLabel("File name").inputValue(), file);
    await page.goBack();
  }
});

onPage(
  "a stopped server loses no text, and the run goes on when it is back",
  async ({ page, sees, press, editor, write }) => {
    await write("setn r1 1\nsetn r1 2\nhalt");
    await press("Step");
    await sees(".position", "step 1 of");
    await server.stop();
    await press("Step");
    await sees("#notice", "does not answer");
    server = await startServer(new URL(server.address).port);
    await press("Step");
    await sees(".position", "step 2 of");
    await server.stop();
    await Promise.all([page.waitForEvent("requestfailed"), editor.write("halt # typed meanwhile")]);
    server = await startServer(new URL(server.address).port);
    await press("Run");
    await sees("#status", "halted after 1 step");
    const other = await page.context().newPage();
    await other.goto(server.address);
    await other.locator(".cm-line", { hasText: "typed meanwhile" }).waitFor();
  },
);

onPage("two tabs never write over each other's text", async ({ page, editor, write }) => {
  await write("halt # first");
  const other = await page.context().newPage();
  await other.goto(server.address);
  await other.locator(".cm-line", { hasText: "first" }).waitFor();
  await other.locator("#library").selectOption(await other.locator("#library option").last().getAttribute("value"));
  const changed = page.evaluate(`new Promise((resolve, reject) => {
    addEventListener("storage", (event) => event.newValue.includes("second") && resolve());
    setTimeout(reject, 30000);
  })`);
  await driveEditor(other).write("halt # second");
  await changed;
  await editor.write("halt # third");
  const texts = await page.evaluate("Object.values(localStorage).map((draft) => JSON.parse(draft).text)");
  assert.deepEqual(texts.sort(), ["halt # second", "halt # third"]);
});

onPage("the caret stays clear of the gutter, and of the list of problems", async ({ page, sees, write }) => {
  const scrolled = () => page.locator(".cm-scroller").evaluate((box) => box.scrollLeft);
  await write(`${"nop\n".repeat(60)}halt # ${"long ".repeat(40)}`);
  await page.getByLabel("Source text").focus();
  await page.keyboard.press("Control+End");
  await page.keyboard.type("x");
  assert.ok((await scrolled()) > 500);
  await page.keyboard.press("Home");
  await page.keyboard.type("x");
  await sees("#problems", "xhalt");
  assert.equal(await scrolled(), 0);
  const [box, line] = await Promise.all(["#editor", ".cm-line:last-child"].map((it) => page.locator(it).boundingBox()));
  assert.ok(line.y + line.height <= box.y + box.height);
});

onPage("the arrow keys browse the examples without opening one", async ({ page, sees }) => {
  await page.locator("#library").focus();
  for (const key of ["ArrowDown", "ArrowDown", "ArrowDown"]) await page.keyboard.press(key);
  assert.equal(await page.getByLabel("File name").inputValue(), "division.hmmm");
  await page.keyboard.press("Enter");
  await sees(".cm-line", "Counting bits");
});

onPage("a command right after a keystroke, and quick steps back, all count", async ({ page, sees, editor }) => {
  await editor.write(`${"nop\n".repeat(19)}halt`);
  await page.keyboard.press("Control+Enter");
  await sees("#status", "halted after 20 steps");
  await page.getByRole("button", { name: "Back" }).evaluate((button) => [1, 2, 3, 4, 5].forEach(() => button.click()));
  await sees(".position", "step 15 of");
});

onPage("running again asks again, with an empty box", async ({ page, sees, press, write }) => {
  await write("read r1\nwrite r1\nhalt");
  for (const number of ["3", "4"]) {
    await press("Run");
    await page.getByLabel("Type a number").fill("9");
    await press("Reset");
    await sees("#status", "Ready");
    await press("Run");
    await sees("#question", "Type");
    await page.keyboard.type(`${number}\n`);
    await sees("#status", "halted");
    assert.equal(await page.locator("#output").textContent(), `${number}\n`);
    await sees(".play:focus", "Run");
  }
});

onPage("the halting line stays marked, and nothing outlasts its program", async ({ page, sees, press, write }) => {
  await page.locator("#library").selectOption("example hanoi");
  await sees(".cm-line", "Hanoi");
  await page.getByLabel("Machine", { exact: true }).selectOption("umach");
  await sees(".cm-line", "UMach has a `DIV`");
  await write('SET R1 t\nWAKE 5\nDIE\nt: .string "A line that is much wider than a number"');
  await press("Run");
  await sees("#editor .cm-line.current", "DIE");
  assert.ok(await page.locator("#output").evaluate((box) => box.scrollWidth <= box.clientWidth));
  await page.locator("#library").selectOption("new");
  await sees("#status", "Write a program");
  assert.equal(await page.locator("#encoding > *, #registers > *, #problems > *").count(), 0);
  await page.locator("#file").setInputFiles({ name: "p.bin", mimeType: "x/y", buffer: Buffer.from([4, 0, 0, 0]) });
  await sees(".cm-line", "DIE");
});
