// Starts the page, and shows the view that the address names.

import { Refusal, call, isStatic } from "./api.js";
import { CompareView } from "./compare.js";
import { allLessons } from "./course.js";
import { byId, notify, typed } from "./dom.js";
import { LessonsView } from "./lessons.js";
import { fromLink, isEmbedded, readAddress } from "./links.js";
import { MachineView } from "./machine.js";
import { setUpSite } from "./site.js";

const VIEWS = ["machine", "compare", "lessons"];
const THEME = "toyvm.theme";

addEventListener("unhandledrejection", (event) => {
  if (!(event.reason instanceof Refusal)) return;
  event.preventDefault();
  notify(event.reason.message, true);
});

document.body.classList.toggle("embedded", isEmbedded);

/**
 * Reads the stored theme, after storing a new one if that is given. A frame may be refused storage.
 * @param {string} [chosen]
 */
function storedTheme(chosen) {
  try {
    if (chosen) localStorage.setItem(THEME, chosen);
    return localStorage.getItem(THEME);
  } catch {
    return null;
  }
}

const theme = typed("theme", HTMLSelectElement);
theme.value = storedTheme() ?? theme.value;
document.documentElement.style.colorScheme = theme.value;
theme.addEventListener("change", () => {
  document.documentElement.style.colorScheme = theme.value;
  storedTheme(theme.value);
});

const catalog = await call("catalog", {});
const machine = new MachineView(catalog);
const compare = new CompareView(catalog, open, () => machine.current());
const lessons = new LessonsView(await allLessons(catalog.lessons), open);

/** @param {import("./types.js").Doc[]} docs */
function open(docs) {
  const only = docs.length === 1 && docs[0];
  history.pushState(null, "", only ? "#machine" : "#compare");
  if (only) machine.open(only);
  else compare.open(docs);
  void route();
}

async function route() {
  const { name, parameters } = readAddress(location.hash);
  const shown = VIEWS.find((view) => view === name) ?? "machine";
  for (const view of VIEWS) {
    byId(`${view}-view`).hidden = view !== shown;
    document
      .querySelector(`header a[href="#${view}"]`)
      ?.setAttribute("aria-current", view === shown ? "page" : "false");
  }
  machine.player.pause();
  compare.player.pause();
  const linked = await fromLink(parameters);
  if (linked) {
    // Otherwise a reload would put the link's text back over later edits. A frame keeps nothing else.
    if (!isEmbedded) history.replaceState(null, "", "#machine");
    machine.open(linked);
  }
  if (shown === "machine") await lessons.standBeside();
  if (shown === "compare") await compare.enter();
  if (shown === "lessons") await lessons.open(parameters.get("name"));
}

await machine.openLatest();
addEventListener("hashchange", () => void route());
void route();
if (isStatic) setUpSite();
