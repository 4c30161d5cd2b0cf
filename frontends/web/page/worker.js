// The static site's toyvm: answers the page's requests with WebAssembly, off the page's thread.

import load, { Workbench } from "./toyvm_wasm.js";

const loading = load().then(() => new Workbench(crypto.getRandomValues(new BigUint64Array(1))[0] ?? 0n));
loading.then(
  () => postMessage("loaded"),
  () => postMessage("failed"),
);

addEventListener("message", async ({ data: { route, body } }) => {
  try {
    const answer = (await loading).answer(route, body);
    postMessage({ status: answer.status, text: answer.text });
    answer.free();
  } catch {
    // After a panic the module's memory is in no known state.
    postMessage("failed");
  }
});
