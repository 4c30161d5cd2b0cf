// What only the static site does. SITE names its folder.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { appendFile, cp, mkdir, mkdtemp, readFile, readdir, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";
import axe from "axe-core";
import { driveEditor } from "./editor-driver.js";
import { executable, isStatic, serveFolder, startBrowser } from "./harness.js";

const DOUBLE = "0 read r1\n1 add r1 r1 r1\n2 write r1\n3 halt\n";
/** As the first release wrote it. */
const RELEASED_LINK =
  "#machine?isa=hmmm&name=twice.hmmm&input=21&text=0+read+r1%0A1+add+r1+r1+r1%0A2+write+r1%0A3+halt%0A";

let browser;
before(async () => (browser = await startBrowser()));
after(() => browser.close());

/** A test on a copy of the site, which must ask no other host for anything. */
function onSite(name, check) {
  test(name, { skip: !isStatic }, async () => {
    const folder = await mkdtemp(join(tmpdir(), "toyvm-site-"));
    await cp(process.env.SITE, folder, { recursive: true });
    const [server, context] = await Promise.all([serveFolder(folder), browser.newContext()]);
    const strays = [];
    context.on("request", (request) => request.url().startsWith(server.address) || strays.push(request.url()));
    const page = await context.newPage();
    try {
      await check({ page, context, server, folder });
      assert.deepEqual(strays, []);
    } finally {
      await Promise.all([context.close(), server.stop(), rm(folder, { recursive: true })]);
    }
  });
}

const sees = (page, selector, text) => page.locator(selector).filter({ hasText: text }).first().waitFor();

async function runsTo(page, output) {
  await sees(page, "#status", "Ready");
  await page.getByRole("button", { name: "Run", exact: true }).click();
  await sees(page, "#output", output);
}

const linkTo = (page, doc, options) =>
  page.evaluate(async (given) => (await import("./links.js")).linkTo(...given), [doc, options]);
const isKept = (page) => page.waitForFunction(() => navigator.serviceWorker.controller);

onSite("after one visit it works offline, with its manual", async ({ page, context, server }) => {
  await page.goto(server.address);
  await isKept(page);
  await server.stop();
  await (await context.newCDPSession(page)).send("Network.clearBrowserCache");
  const later = await context.newPage();
  await later.goto(server.address + RELEASED_LINK);
  await runsTo(later, "42");
  await later.goto(`${server.address}manual/`);
  await later.getByRole("link", { name: "When a run goes wrong" }).click();
  await sees(later, "h1", "When a run goes wrong");
});

onSite("a new version is picked up, and the text stays", async ({ page, server, folder }) => {
  await page.goto(server.address + RELEASED_LINK);
  await isKept(page);
  await appendFile(join(folder, "site.js"), 'document.title = "newer";');
  const script = await readFile(join(folder, "offline.js"), "utf8");
  await writeFile(join(folder, "offline.js"), script.replace('VERSION = "', 'VERSION = "new'));
  await page.reload();
  await sees(page, "#notice", "new version");
  await page.reload();
  await runsTo(page, "42");
  assert.equal(await page.title(), "newer");
  assert.equal((await page.evaluate("caches.keys()")).length, 1);
});

onSite("a crash of the worker loses neither the text nor the run", async ({ page, server }) => {
  await page.goto(server.address + RELEASED_LINK);
  await sees(page, "#status", "Ready");
  await page.getByRole("button", { name: "Step", exact: true }).click();
  await sees(page, "#status", "Line 1 ran");
  const [worker] = page.workers();
  await worker.evaluate(() => {
    performance.now = () => {
      throw new WebAssembly.RuntimeError("unreachable");
    };
  });
  await page.getByRole("button", { name: "Step", exact: true }).click();
  await sees(page, "#status", "r1: 21 -> 42");
  assert.notEqual(page.workers().at(-1), worker);
  await sees(page, "#editor", "add r1 r1 r1");
});

onSite("a long program's link is short, works for anyone, and is refused if cut", async ({ page, server }) => {
  await page.goto(server.address);
  const text = `${"# Größe: ½ of a long comment\n".repeat(400)}${DOUBLE}`;
  const link = await linkTo(page, { isa: "hmmm", name: "long.hmmm", text, input: "4" });
  assert.ok(link.length < 500, link);
  const stranger = await browser.newPage();
  await stranger.goto(link);
  await runsTo(stranger, "8");
  await stranger.goto(link.slice(0, -9));
  await sees(stranger, "#notice", "cut short");
  await stranger.close();
  await page.goto(await linkTo(page, { isa: "hmmm", name: "", text: " ".repeat(3 << 20), input: "" }));
  await sees(page, "#notice", "2 MiB");
});

onSite("the compact form runs in a course's page, and keeps no draft", async ({ page, server, folder }) => {
  await page.goto(server.address);
  const link = await linkTo(page, { isa: "hmmm", name: "p.hmmm", text: DOUBLE, input: "6" }, { isEmbedded: true });
  await writeFile(join(folder, "course.html"), `<iframe width="700" height="400" src="${link}"></iframe>`);
  await page.goto(`${server.address}course.html`);
  const frame = page.frameLocator("iframe");
  await runsTo(frame, "12");
  assert.equal(await frame.locator("header nav").isVisible(), false);
  assert.equal(await page.evaluate(() => localStorage.length), 0);
});

onSite("every link in the manual leads somewhere, and axe-core finds nothing", async ({ page, server, folder }) => {
  const names = (await readdir(join(folder, "manual"))).filter((name) => name.endsWith(".html"));
  assert.ok(names.length > 20);
  for (const name of names) {
    const html = await readFile(join(folder, "manual", name), "utf8");
    for (const [, file, id] of html.matchAll(/ (?:href|src)="(?!https:)([^"#]*)#?([^"]*)"/g)) {
      const target = await readFile(join(folder, "manual", file || name), "utf8");
      assert.ok(!id || target.includes(`id="${id}"`), `${name} links to ${file}#${id}`);
    }
  }
  for (const colorScheme of ["light", "dark"]) {
    await page.emulateMedia({ colorScheme });
    await page.goto(`${server.address}manual/grading.html`);
    await page.evaluate(axe.source);
    assert.deepEqual(await page.evaluate("axe.run().then(({ violations }) => violations.map(({ id }) => id))"), []);
  }
});

// WebAssembly has a loop of its own for running, which no test in Rust goes through.
onSite("every case of every example ends as it does in the executable", async ({ page, server }) => {
  const examples = join(import.meta.dirname, "../../../examples");
  const names = (await readdir(examples, { recursive: true })).filter((it) =>
    /^[^/\\]+[/\\][^/\\]+\.(hmmm|hal|uasm)$/.test(it),
  );
  await page.goto(server.address);
  let count = 0;
  for (const name of names) {
    const text = await readFile(join(examples, name), "utf8");
    for (const [, input] of text.matchAll(/^# test: ([-\d ]*)->/gm)) {
      const native = spawnSync(executable, ["run", join(examples, name), `--input=${input}`, "--json"]);
      const { isa, steps, output, registers } = JSON.parse(native.stdout.toString());
      const view = await page.evaluate(
        async (draft) => {
          const { call } = await import("./api.js");
          const move = {
            ...(await call("start", draft)),
            action: "run",
            breakpoints: [],
            memoryAt: "",
            wantsCounts: false,
          };
          for (;;) {
            const view = await call("move", move);
            if (view.ending) return view;
          }
        },
        { isa, text, input, isAllInput: true },
      );
      assert.deepEqual(
        [view.steps, view.transcript.map((it) => it.text).join(""), view.registers.map((it) => it.value)],
        [steps, output, Object.values(registers)],
        `${name} on ${input}`,
      );
      count++;
    }
  }
  assert.ok(count > 100, `${count} cases`);
});

onSite("a teacher's files become a lesson with an exercise, which works offline", async ({ page, server, folder }) => {
  const files = {
    "files.txt": "\ufeff16-ours.md\r\n16-ours\\twice.hmmm\r\n16-ours/twice.toml\r\n",
    "16-ours.md": "# Our <b>own</b>\r\n\r\n## Exercises\r\n\r\n1. Make `twice.hmmm` double its input.\r\n",
    "16-ours/twice.hmmm": "0 halt\n",
    "16-ours/twice.toml": 'isa = "hmmm"\n[[case]]\nname = "four"\ninput = [4]\noutput = [8]\n',
  };
  await mkdir(join(folder, "course/16-ours"));
  for (const [name, text] of Object.entries(files)) await writeFile(join(folder, "course", name), text);
  await page.goto(server.address);
  await isKept(page);
  await page.goto(`${server.address}?again#lessons?name=ours`);
  await sees(page, "#lesson h1", "Our");
  await server.stop();
  await page.reload();
  await page.getByRole("button", { name: "Open twice.hmmm" }).first().click();
  await page.getByRole("button", { name: "Check" }).click();
  await sees(page, "#results", /Not yet.*expected 8/);
  await driveEditor(page).write(DOUBLE);
  await page.getByRole("button", { name: "Check" }).click();
  await sees(page, "#results", "Solved");
});
