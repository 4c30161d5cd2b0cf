// Starts what serves the page, and a headless Chromium.
//
// TOYVM names the executable, and CHROMIUM the browser if it is not on the PATH. With SITE, that folder is served as
// plain files in place of `toyvm serve`. With PAGE, the page's files come from that folder, which saves building toyvm.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer, request as forward } from "node:http";
import { delimiter, extname, join } from "node:path";
import { chromium } from "playwright-core";

export const isStatic = Boolean(process.env.SITE);
export const executable = process.env.TOYVM ?? join(import.meta.dirname, "../../../target/debug/toyvm");

// A plain file server need not know WebAssembly's type.
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml" };

async function listen(port, path, answer) {
  const server = createServer(answer).listen(Number(port), "127.0.0.1");
  await once(server, "listening");
  const stop = () => new Promise((resolve) => server.close(resolve).closeAllConnections());
  return { address: `http://127.0.0.1:${server.address().port}${path}`, stop };
}

async function sendFile(folder, prefix, request, response, headers = {}) {
  const { pathname } = new URL(request.url, "http://127.0.0.1");
  const name = pathname.slice(prefix.length).replace(/(^|\/)$/, "$1index.html");
  const bytes = pathname.startsWith(prefix) && (await readFile(join(folder, name)).catch(() => false));
  response.writeHead(bytes ? 200 : 404, {
    ...headers,
    "content-type": TYPES[extname(name)] ?? "application/octet-stream",
  });
  response.end(bytes || "");
}

/** Serves a folder from a subfolder, and lets browsers keep its files, as web spaces do. */
export function serveFolder(folder, port = 0) {
  const [prefix, headers] = ["/courses/cs%205/", { "cache-control": "max-age=600" }];
  return listen(port, prefix, (request, response) => sendFile(folder, prefix, request, response, headers));
}

async function startToyvm(port) {
  const child = spawn(executable, ["serve", "--no-open", "--port", String(port)], {
    stdio: ["ignore", "pipe", "ignore"],
  });
  const [line] = await once(child.stdout, "data");
  const stop = async () => child.kill() && once(child, "exit");
  return { address: String(line).trim(), stop };
}

async function startWithPage(folder, port) {
  const toyvm = await startToyvm(0);
  const policy = { "content-security-policy": (await fetch(toyvm.address)).headers.get("content-security-policy") };
  const front = await listen(port, "/", (request, response) => {
    if (!request.url.startsWith("/api/")) return sendFile(folder, "/", request, response, policy);
    const options = { method: "POST", headers: { "content-type": request.headers["content-type"] } };
    const passOn = (answer) => answer.pipe(response.writeHead(answer.statusCode, answer.headers));
    request.pipe(forward(toyvm.address + request.url.slice(1), options, passOn).on("error", () => response.destroy()));
  });
  return { address: front.address, stop: () => Promise.all([front.stop(), toyvm.stop()]) };
}

export function startServer(port = 0) {
  if (isStatic) return serveFolder(process.env.SITE, port);
  return process.env.PAGE ? startWithPage(process.env.PAGE, port) : startToyvm(port);
}

export function startBrowser() {
  const onPath = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));
  return chromium.launch({ executablePath: process.env.CHROMIUM ?? onPath.find(existsSync) });
}
