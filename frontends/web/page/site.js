// What only the static site has: the manual, and working offline.

import { make, notify } from "./dom.js";

export function setUpSite() {
  document.querySelector("header nav")?.append(make("a", { href: "manual/index.html", target: "_blank" }, "Manual"));
  try {
    const { serviceWorker } = navigator;
    const isUpdate = serviceWorker.controller !== null;
    serviceWorker.addEventListener("controllerchange", () => {
      if (isUpdate) notify("There is a new version. Reload to get it; your text is kept.");
    });
    serviceWorker.register("offline.js").catch(() => {});
  } catch {
    // On plain http and in some frames there are no service workers, and the site works online only.
  }
}
