// Starts the playground, and gives each button its job.

import "../../src/tools/explain/html/assets/panes.css";
import "../../src/tools/explain/html/assets/bars.css";
import "./styles/layout.css";
import "./styles/parts.css";
import "./styles/editor.css";
import { switchTheme } from "../../src/tools/explain/html/assets/theme.js";
import { quick } from "./compiler/engine";
import { Desk } from "./desk";
import { attempt, byId, showDialog } from "./dom";
import { rename, rewrite } from "./editor/assist";
import { kindOf, readFile, saveFile } from "./files";
import { lastKind, unsaved } from "./store/drafts";
import { unpack } from "./store/link";
import { blank, KINDS, programBeside, renamed } from "./store/work";
import { share, showDrafts, showExamples } from "./views/menus";
import { type Naming, placesIn, showBelow } from "./views/output";
import { compare, isRunning, run, stop } from "./views/runner";

const THEME = "oatc.v1.theme";

const desk = new Desk();
const { editor, beside } = desk;

function namings(): Naming[] {
  const ofIr = [placesIn(beside), { pattern: "line (\\d+) of your IR", editor }];
  return [placesIn(editor), ...(desk.work.kind === "ir" ? ofIr : [])];
}

/** The IR with another program is another piece of work, so the old program is not lost. */
function replaceBeside(text: string): void {
  desk.open(unsaved({ ...desk.work, beside: text }));
}

function chooseFile(use: (file: File) => Promise<void>): void {
  const input = byId("file") as HTMLInputElement;
  input.value = "";
  input.onchange = (): void => {
    const file = input.files?.[0];
    if (file) attempt(() => use(file));
  };
  input.click();
}

async function openFile(file: File): Promise<void> {
  const kind = kindOf(file.name) ?? desk.work.kind;
  // Someone who opens their compiler's next output still wants the same switches, and the same program beside it.
  desk.open(unsaved(await readFile(file, desk.workOf(kind))));
}

async function openLink(): Promise<void> {
  const { hash, pathname, search } = location;
  // From here on the tab remembers the work, and a reload must not go back to the link's version.
  history.replaceState(null, "", pathname + search);
  desk.open(unsaved(await unpack(hash)));
}

async function takeToMyIr(): Promise<void> {
  const work = { ...desk.work };
  const text = await quick.ask("translate", work);
  desk.open(unsaved({ ...work, kind: "ir", name: renamed(work.name, "ir"), text, beside: work.text }), "define");
}

function switchAndKeepTheme(): void {
  const theme = switchTheme();
  try {
    localStorage.setItem(THEME, theme);
  } catch {
    // The choice then lasts only until a reload.
  }
}

function restoreTheme(): void {
  try {
    document.documentElement.dataset.theme = localStorage.getItem(THEME) ?? "";
  } catch {
    // The colours are then the system's.
  }
}

const jobs: Record<string, () => void> = {
  examples: () => showExamples(desk.open.bind(desk)),
  drafts: () => {
    desk.store();
    showDrafts(desk.open.bind(desk));
  },
  open: () => chooseFile(openFile),
  save: () => saveFile(desk.work),
  share: () => attempt(() => share(desk.work)),
  help: () => showDialog("Help", (byId("help-text") as HTMLTemplateElement).content.cloneNode(true)),
  theme: switchAndKeepTheme,
  run: () => (isRunning() ? stop() : run(desk.work, namings())),
  compare: () => compare(desk.work, namings()),
  "fix-all": () => rewrite("fix", editor.view, desk.work),
  format: () => rewrite("format", editor.view, desk.work),
  rename: () => rename(editor.view, desk.work),
  "to-my-ir": () => attempt(takeToMyIr),
  "take-beside": () => replaceBeside(desk.workOf("oat").text),
  "open-beside": () => chooseFile(async (file) => replaceBeside((await readFile(file, desk.work)).text)),
  "save-beside": () => saveFile(programBeside(desk.work)),
  "show-problems": () => showBelow("problems"),
  "show-output": () => showBelow("output"),
};
for (const [id, job] of Object.entries(jobs)) byId(id).addEventListener("click", job);
for (const kind of KINDS) {
  document.querySelector(`[data-kind=${kind}]`)?.addEventListener("click", () => {
    if (kind !== desk.work.kind) desk.turnTo(kind);
  });
}
document.addEventListener("keydown", (event) => {
  const hasControl = event.ctrlKey || event.metaKey;
  const isRun = event.key === "Enter" && (hasControl || event.target === byId("args"));
  if (isRun && desk.work.kind !== "chains") run(desk.work, namings());
  else if (hasControl && event.key === "s") saveFile(beside.view.hasFocus ? programBeside(desk.work) : desk.work);
  else return;
  event.preventDefault();
});
// A file that is dropped is opened. The browser would leave the page for it, and the editor would paste it.
const hasFiles = (event: DragEvent): boolean => event.dataTransfer?.types.includes("Files") ?? false;
addEventListener("dragover", (event) => {
  if (hasFiles(event)) event.preventDefault();
});
addEventListener("drop", (event) => {
  const file = event.dataTransfer?.files[0];
  if (!file) return;
  event.preventDefault();
  event.stopPropagation();
  attempt(() => openFile(file));
}, { capture: true });
addEventListener("hashchange", () => {
  if (location.hash) attempt(openLink);
});

restoreTheme();
desk.turnTo(KINDS.find((kind) => kind === lastKind()) ?? "oat");
if (location.hash) attempt(openLink);

// A browser compiles each part of the module when it is first used. This spares the first key that wait.
const halfTyped = { ...blank("oat"), text: "int f(int n) {\n  v  return n;\n}\nint g() {\n  var x = f(\n}" };
for (const question of ["check", "complete"] as const) quick.ask(question, halfTyped, { at: 18 }).catch(() => undefined);
