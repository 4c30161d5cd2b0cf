// The build script on a computer without Node.js, and the page that it then makes.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { isStatic } from "./harness.js";
import { onPage } from "./on-page.js";

const cwd = join(import.meta.dirname, "..");
const out = mkdtempSync(join(tmpdir(), "toyvm-build-"));
const script = join(out, "build.exe");
before(() => isStatic || execFileSync("rustc", ["--edition", "2024", "build.rs", "-o", script], { cwd }));
after(() => rmSync(out, { recursive: true }));

/**
 * Gives the warnings and errors.
 * @param {Record<string, string>} settings
 */
function build(settings = {}) {
  const said = execFileSync(script, {
    cwd,
    env: { PATH: join(out, "nothing"), OUT_DIR: out, ...settings },
    encoding: "utf8",
  });
  return said.split("\n").filter((line) => /^cargo::(warning|error)/.test(line));
}

test("without npm the build warns once, or fails if the full page is asked for", { skip: isStatic }, () => {
  assert.match(build().join("\n"), /^cargo::warning=.*plain text area.*`npm.*` was not found.*$/);
  assert.match(build({ TOYVM_FULL_PAGE: "1" }).join("\n"), /^cargo::error=.*`npm.*` was not found.*$/);
});

onPage(
  "the plain text area edits, mends and stops at a breakpoint",
  async ({ page, write, source, sees, press }) => {
    build();
    const body = readFileSync(join(out, "page/editor.js"));
    await page.route("**/editor.js", (route) => route.fulfill({ body, contentType: "text/javascript" }));
    await page.reload();
    await page.locator("#editor > textarea").waitFor();
    await sees("#status", "Ready");
    await write("0 setn r1 1\n1 add r1 1\n2 halt");
    await press("Mend");
    await sees("#status", "Ready");
    assert.equal(await source(), "0 setn r1 1\n1 addn r1 1\n2 halt");
    await page.keyboard.press("F9");
    await press("Run");
    await sees("#status", "breakpoint on line 2");
  },
  { skip: isStatic },
);
