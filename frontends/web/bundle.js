// Writes the whole page into a folder: `node bundle.js DIR`. Only the editor is bundled; the rest is copied as it is.

import { build } from "esbuild";
import { copyFile, mkdir, readFile, readdir, writeFile } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

const HERE = dirname(fileURLToPath(import.meta.url));
const PAGE = join(HERE, "page");
const LICENCES = "licences.txt";
const NOT_COPIED = /^\.|^(types|editor|plain-editor)\.js$|\.ts$/;

/**
 * The editor shares the page's other modules, some of which have state, so it must not get copies of them.
 * @type {import("esbuild").Plugin}
 */
const sharedModules = {
  name: "shared-modules",
  setup(bundler) {
    bundler.onResolve({ filter: /^\.\.?\/[\w-]+\.js$/ }, ({ path, resolveDir, kind }) => {
      if (kind === "entry-point" || dirname(resolve(resolveDir, path)) !== PAGE) return undefined;
      return { path: path.replace("../", "./"), external: true };
    });
  },
};

/** @param {string} folder A package's. */
async function licence(folder) {
  const { name, version } = JSON.parse(await readFile(join(folder, "package.json"), "utf8"));
  const file = (await readdir(folder)).find((file) => /^licen[cs]e/i.test(file));
  if (!file) throw new Error(`${name} comes without a licence, so it cannot be part of the page`);
  return `== ${name} ${version} ==\n\n${(await readFile(join(folder, file), "utf8")).trim()}\n`;
}

/** @param {string} target */
async function bundle(target) {
  await mkdir(target, { recursive: true });
  const { metafile } = await build({
    absWorkingDir: HERE,
    entryPoints: ["page/editor.js"],
    outfile: join(target, "editor.js"),
    bundle: true,
    format: "esm",
    target: "es2022",
    minify: true,
    metafile: true,
    banner: { js: `// Holds CodeMirror and the libraries that it uses: see ${LICENCES}.` },
    plugins: [sharedModules],
  });
  const folders = Object.keys(metafile.inputs).flatMap(
    (path) => path.match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? [],
  );
  const texts = await Promise.all([...new Set(folders)].sort().map((folder) => licence(resolve(HERE, folder))));
  await writeFile(join(target, LICENCES), ["The editor of this page holds these libraries.\n", ...texts].join("\n"));
  for (const entry of await readdir(PAGE, { withFileTypes: true })) {
    if (entry.isFile() && !NOT_COPIED.test(entry.name))
      await copyFile(join(PAGE, entry.name), join(target, entry.name));
  }
}

const [target, ...others] = process.argv.slice(2);
if (!target || others.length || resolve(target) === PAGE) {
  console.error("Name one folder to write the page into, apart from its sources: node bundle.js DIR");
  process.exit(2);
}
await bundle(resolve(target));
