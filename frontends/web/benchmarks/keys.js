// What a key costs in a text of 5,000 lines, against one of 100. It takes TOYVM or SITE, as the browser tests do.
//
// "To paint" is the time from a key to the end of the frame that shows it. "All work" is the processor time of the page's
// thread over a stretch of typing, with the analysis and the keeping of the draft that follow it.

import { setTimeout as sleep } from "node:timers/promises";
import { driveEditor } from "../browser-tests/editor-driver.js";
import { startBrowser, startServer } from "../browser-tests/harness.js";

const SIZES = [100, 5000];
const ROUNDS = 5;
const KEYS = [..."ADD R1 R2 R3 # one more", "Enter"];
const [KEY_MS, PAUSE_MS] = [100, 1500];

const TIME_KEYS = `globalThis.times = [];
  addEventListener("keydown", () => {
    const [start, channel] = [performance.now(), new MessageChannel()];
    channel.port1.onmessage = () => times.push(performance.now() - start);
    requestAnimationFrame(() => channel.port2.postMessage(0));
  }, { capture: true });`;

const median = (/** @type {number[]} */ values) => values.toSorted((a, b) => a - b)[values.length >> 1] ?? NaN;

/**
 * A UMach program, since no other machine has room for it. Typing makes it one line longer.
 * @param {number} lines
 */
function program(lines) {
  const line = (/** @type {number} */ index) => `ADDU R${1 + (index % 9)} R2 R3 # line ${index}\n`;
  return `${Array.from({ length: lines - 3 }, (_, index) => line(index)).join("")}DIE\n`;
}

/**
 * Types a line into the middle of a program, and gives milliseconds a key.
 * @param {number} lines
 */
async function measure(lines) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 720 } });
  const { write, editor } = driveEditor(page);
  await page.goto(`${server.address}#machine?isa=umach&text=NOP`);
  await editor.getByText("NOP", { exact: true }).waitFor();
  await write(program(lines));
  await page.keyboard.press("ControlOrMeta+Alt+g");
  await page.keyboard.type(`${lines / 2}\n`);
  await page.keyboard.press("Enter");
  await page.keyboard.press("ArrowUp");
  await editor.locator(".comment", { hasText: `# line ${lines / 2}` }).waitFor();
  await sleep(PAUSE_MS);

  const session = await page.context().newCDPSession(page);
  await session.send("Performance.enable", { timeDomain: "threadTicks" });
  const busy = async () =>
    (await session.send("Performance.getMetrics")).metrics.find(({ name }) => name === "TaskDuration").value;
  await page.evaluate(TIME_KEYS);
  const before = await busy();
  for (const key of KEYS) await Promise.all([page.keyboard.press(key), sleep(KEY_MS)]);
  await sleep(PAUSE_MS);
  const costs = {
    "to paint": median(await page.evaluate("times")),
    "all work": (1000 * ((await busy()) - before)) / KEYS.length,
  };
  await editor.locator(".comment", { hasText: "# one more" }).waitFor();
  await page.close();
  return costs;
}

const [server, browser] = await Promise.all([startServer(), startBrowser()]);
try {
  const rounds = [];
  while (rounds.length < ROUNDS) rounds.push([await measure(SIZES[0]), await measure(SIZES[1])]);
  for (const cost of ["to paint", "all work"]) {
    const times = SIZES.map(
      (lines, index) => `${median(rounds.map((round) => round[index][cost])).toFixed(1)} ms at ${lines} lines`,
    );
    const ratio = median(rounds.map(([short, long]) => long[cost] / short[cost]));
    console.log(`${cost}: ${times.join(", ")}, ratio ${ratio.toFixed(2)}`);
  }
} finally {
  await Promise.all([server.stop(), browser.close()]);
}
