// Links and drafts, as the page of each release wrote them.

import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { onPage, server } from "./on-page.js";

const RELEASED = join(import.meta.dirname, "../../../tests/released");

/** The page holds all of this program, and runs it as the release did. */
async function holds({ page, press, sees, source }, { isa, name, text, input, output }) {
  const field = page.getByLabel("File name");
  await page.waitForFunction(([field, name]) => field.value === name, [await field.elementHandle(), name]);
  const values = ["#isa", "#input"].map((selector) => page.locator(selector).inputValue());
  assert.deepEqual(await Promise.all([source(), ...values]), [text, isa, input]);
  await sees("#status", "Ready");
  await press("Run");
  await sees("#status", "halted");
  assert.equal(await page.locator("#output").textContent(), output);
}

for (const release of readdirSync(RELEASED, { withFileTypes: true }).filter((entry) => entry.isDirectory())) {
  const { programs, lessons, ...storages } = JSON.parse(readFileSync(join(RELEASED, release.name, "browser.json")));

  onPage(`links of ${release.name} open whole`, async (driver) => {
    for (const program of programs) {
      await driver.page.goto(server.address + program.link);
      await holds(driver, program);
    }
    for (const { link, heading } of lessons) {
      await driver.page.goto(server.address + link);
      await driver.sees("#lessons-view h1", heading);
    }
  });

  onPage(
    `drafts of ${release.name} open whole`,
    async (driver) => {
      await holds(driver, programs.at(-1));
      for (const program of programs) {
        const library = driver.page.locator("#library");
        await library.focus();
        await library.selectOption(await library.locator("option", { hasText: program.name }).getAttribute("value"));
        await holds(driver, program);
      }
    },
    {
      beforeLoad: `for (const [name, items] of Object.entries(${JSON.stringify(storages)}))
        Object.assign(window[name], items);`,
    },
  );
}
