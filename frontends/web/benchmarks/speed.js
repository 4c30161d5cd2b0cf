// A run in the static site, from pressing Run to the end, against the same run by the executable.
// TOYVM names an optimised executable, and SITE the site's folder. Further arguments are files, each with its input.

import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { executable, serveFolder, startBrowser } from "../browser-tests/harness.js";

const ROUNDS = 5;
const OWN = ["gcds.hmmm", "4000", "histogram.hal", "255", "insertion-sort.uasm", "16000"];

const inWorkloads = (/** @type {string} */ name) => join(import.meta.dirname, "../../../benches/workloads", name);
const given = process.argv.slice(2);
const words = given.length > 0 ? given : OWN.map((word, index) => (index % 2 ? word : inWorkloads(word)));
const [server, browser] = await Promise.all([serveFolder(process.env.SITE), startBrowser()]);

for (let index = 0; index < words.length; index += 2) {
  const [file = "", input = ""] = words.slice(index);
  const ratios = [];
  for (let round = 0; round < ROUNDS; round++) {
    const start = performance.now();
    const { isa } = JSON.parse(spawnSync(executable, ["run", file, "--input", input, "--json"]).stdout.toString());
    const native = performance.now() - start;
    const page = await browser.newPage();
    await page.goto(
      `${server.address}#machine?${new URLSearchParams({ isa, input, text: readFileSync(file, "utf8") })}`,
    );
    await page.locator("#status").filter({ hasText: "Ready" }).waitFor();
    // A first visit stores the site for use offline, which is no part of a run.
    await page.evaluate("navigator.serviceWorker.ready.then(() => {})");
    const inPage = await page.evaluate(`new Promise((resolve) => {
      const [start, status] = [performance.now(), document.getElementById("status")];
      const look = () => /^The program/.test(status.textContent) && resolve(performance.now() - start);
      new MutationObserver(look).observe(status, { childList: true });
      [...document.querySelectorAll("#machine-player button")].find((it) => it.textContent.includes("Run")).click();
    })`);
    ratios.push(native / Number(inPage));
    await page.close();
  }
  const median = ratios.sort((a, b) => a - b)[ROUNDS >> 1] ?? 0;
  console.log(`${basename(file).padEnd(22)}${median.toFixed(2)} of native speed`);
}
await Promise.all([server.stop(), browser.close()]);
