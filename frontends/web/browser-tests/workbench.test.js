import assert from "node:assert/strict";
import { isStatic } from "./harness.js";
import { drive, onPage, server, startAgain } from "./on-page.js";

onPage("edit, error, mend, run, answer, step back, why, reload", async ({ page, sees, press, write, source }) => {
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
  assert.equal(await page.locator("#output").textContent(), "x\n41\n42\n");
  await press("r1 = 42");
  await sees("#why", "read from the input at step 1");
  for (const step of [3, 2, 1]) {
    await press("Back");
    await sees(".position", `step ${step} of 4`);
  }
  await sees("#registers .changed", "41");
  assert.equal(await page.locator("#output").textContent(), "x\n41\n");
  await page.reload();
  await sees("#status", "Ready");
  assert.equal(await source(), "0 read r1\n1 addn r1 1\n2 write r1\n3 halt");
});

onPage(
  "renumbering, breakpoints, heat and bases, from the keyboard",
  async ({ page, sees, press, write, source, heats }) => {
    await write("0 setn r1 3\n0 nop\n1 addn r1 -1\n2 jgtzn r1 1\n3 halt");
    await page.getByRole("button", { name: "Renumber" }).first().click();
    await sees("#status", "Ready");
    assert.match(await source(), /3 jgtzn r1 2/);
    await page.keyboard.press("Control+End");
    await page.keyboard.press("F9");
    await page.keyboard.press("Control+Enter");
    await sees("#status", "breakpoint on line 5");
    assert.deepEqual(await heats(), ["1", "1", "3", "3", ""]);
    await page.getByRole("slider").fill("1");
    await sees(".position", "step 1 of");
    await page.getByLabel("Numbers").selectOption("binary");
    await press("r1 = 0000000000000011");
    await page.keyboard.press("F8");
    await sees(".position", "step 2 of");
  },
);

onPage("faults and endless loops are explained", async ({ sees, press, write }) => {
  await write("pushr r1 r15\nhalt");
  await sees("#problems", "never set");
  await press("Run");
  await sees("#ending", "uses the stack, but the stack pointer");
  await write("nop\njumpn 0");
  await press("Run");
  await sees("#ending", "repeats every 2 steps");
});

onPage(
  "a run past 100 million steps can be paused and stepped back, and its counts say that they lag",
  async ({ page, sees, press, write, chooseMachine }) => {
    await chooseMachine("umach");
    await sees("#modes", "protection on");
    await write("top: INC R1\nJMP top");
    await press("Run");
    await sees(".position", /step (\d{3},\d{3},\d{3}|\d+(,\d{3}){3}) of/);
    await sees("#counting", "counted when the run stops");
    await press("Pause");
    await sees("#status", "Paused");
    await sees("#counting", /Still counting.* of [\d,]{11,} steps/);
    await sees(".position", "so far");
    await page.getByRole("slider").fill("100000000");
    await page.getByRole("button", { name: "R1 = 50000000", exact: true }).waitFor();
    await press("Back");
    await sees(".position", "step 99,999,999 of");
    await page.getByRole("slider").fill("10");
    await page.locator("#counting").waitFor({ state: "hidden" });
  },
);

onPage(
  "source and output stay text, and a link carries the program",
  async ({ page, sees, press, write, source, shows, chooseMachine }) => {
    const text = 'SET R1 t # <img src=x>\nWAKE 5\nDIE\nt: .string "<b id=made>é</b>"';
    await chooseMachine("umach");
    await sees("#modes", "bus on");
    await write(text);
    await press("Run");
    await sees("#output", "<b id=made>é</b>");
    assert.equal(await page.locator("#made, main img").count(), 0);
    await press("Link");
    await sees("#notice", isStatic ? "carries the program" : "only on this computer");
    assert.equal(await page.getByRole("button", { name: "Embed" }).count(), isStatic ? 1 : 0);
    const link = await page.evaluate("navigator.clipboard.readText()");
    await write("NOP # my own");
    await page.goto(link);
    await shows("<img src=x>");
    assert.equal(await source(), text);
  },
);

onPage("three machines step together, and draw their tapes", async ({ page, sees, press }) => {
  await page.getByRole("link", { name: "Compare" }).click();
  await page.getByLabel("Task").selectOption("turing");
  await sees(".column .tape", "state 0");
  await press("Step");
  await sees(".position", "step 1 of");
  assert.deepEqual(await page.locator(".bars > :nth-child(9)").allTextContents(), ["1", "1", "1"]);
  await press("Run");
  await page.locator(".result", { hasText: "halted" }).nth(2).waitFor();
  assert.deepEqual(
    await page
      .locator(".result .output")
      .allInnerTexts()
      .then((texts) => texts.map((text) => text.trim())),
    ["4", "4", "4"],
  );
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
  async ({ page, sees, press, write }) => {
    await write("setn r1 1\nsetn r1 2\nhalt");
    await press("Step");
    await sees(".position", "step 1 of");
    await server.stop();
    await press("Step");
    await sees("#notice", "does not answer");
    await startAgain();
    await press("Step");
    await sees(".position", "step 2 of");
    await server.stop();
    await Promise.all([page.waitForEvent("requestfailed"), write("halt # typed meanwhile")]);
    await startAgain();
    await press("Run");
    await sees("#status", "halted after 1 step");
    await page.waitForFunction(() => Object.keys(localStorage).some((key) => localStorage[key].includes("meanwhile")));
    const other = await page.context().newPage();
    await other.goto(server.address);
    await drive(other).shows("typed meanwhile");
  },
  { skip: isStatic },
);

onPage("two tabs never write over each other's text", async ({ page, write }) => {
  const isKept = (text) => page.waitForFunction((text) => Object.values(localStorage).join().includes(text), text);
  await write("halt # first");
  await isKept("first");
  const other = await page.context().newPage();
  await other.goto(server.address);
  await drive(other).shows("first");
  await other.locator("#library").selectOption(await other.locator("#library option").last().getAttribute("value"));
  await drive(other).write("halt # second");
  await isKept("second");
  await write("halt # third");
  await isKept("third");
  const texts = await page.evaluate("Object.values(localStorage).map((draft) => JSON.parse(draft).text)");
  assert.deepEqual(texts.sort(), ["halt # second", "halt # third"]);
});

onPage("the arrow keys browse the examples without opening one", async ({ page, shows }) => {
  await page.locator("#library").focus();
  for (const key of ["ArrowDown", "ArrowDown", "ArrowDown"]) await page.keyboard.press(key);
  assert.equal(await page.getByLabel("File name").inputValue(), "division.hmmm");
  await page.keyboard.press("Enter");
  await shows("Counting bits");
});

onPage("a command right after a keystroke, and quick steps back, all count", async ({ page, sees, write }) => {
  await write(`${"nop\n".repeat(19)}halt`);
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
    assert.equal(await page.locator("#output").textContent(), `${number}\n${number}\n`);
    await sees(".play:focus", "Run");
  }
});

onPage(
  "the halting line stays marked, and nothing outlasts its program",
  async ({ page, sees, press, write, shows, chooseMachine, openFile }) => {
    await page.locator("#library").selectOption("example hanoi");
    await shows("Hanoi");
    await chooseMachine("umach");
    await shows("UMach has a `DIV`");
    await write('SET R1 t\nWAKE 5\nDIE\nt: .string "A line that is much wider than a number"');
    await press("Run");
    await sees("#editor .cm-line.current", "DIE");
    assert.ok(await page.locator("#output").evaluate((box) => box.scrollWidth <= box.clientWidth));
    await page.locator("#library").selectOption("new");
    await sees("#status", "Write a program");
    assert.equal(await page.locator("#encoding > *, #registers > *, #problems > *").count(), 0);
    await openFile("p.bin", Buffer.from([4, 0, 0, 0]));
    await shows("DIE");
  },
);
