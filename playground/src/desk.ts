// Holds the piece of work that is in front, and keeps the editors, the switches, the views and the
// browser's storage in step with it.

import type { EditorState } from "@codemirror/state";
import { showChosenPanes } from "../../src/tools/explain/html/assets/grips.js";
import { byId, say, unsay } from "./dom";
import { Editor } from "./editor/editor";
import { type Draft, keep, lastOpen, rememberOpen, unsaved } from "./store/drafts";
import { EXAMPLES } from "./store/examples";
import { blank, type Kind, programBeside, readWork, type Work } from "./store/work";
import { clearOutput, showBelow } from "./views/output";
import { PanesView } from "./views/panes";
import { showFindings, showUnchecked } from "./views/problems";
import { isRunning, stop } from "./views/runner";
import { WalkView } from "./views/walk";

/** In milliseconds. Work is also stored whenever the page is left. */
const STORE_AFTER = 300;

/** Each control whose `name` is that of a field of the work sets that field. */
const switches = Array.from(document.querySelectorAll<HTMLInputElement | HTMLSelectElement>("main [name]"));

export class Desk {
  #draft = unsaved(blank("oat"));
  /** What was last in front of each kind, with its editors' history. */
  readonly #behind = new Map<Kind, { draft: Draft; states: EditorState[] }>();
  /** Whether the work has changes that are not stored yet. */
  #isDirty = false;
  #timer: number | undefined;

  readonly editor: Editor = new Editor(byId("editor"), "The text", {
    work: (): Work => this.work,
    edited: (text): void => {
      this.#change({ text }, true);
      this.#view?.edited();
    },
    moved: (): void => this.#view?.moved(),
    checked: (findings): void => {
      showFindings(findings, this.editor);
      if (findings.problems.some((one) => one.severity === "error") && !isRunning() && this.editor.view.hasFocus) showBelow("problems");
    },
    unchecked: (why): void => {
      showUnchecked(why);
      if (!isRunning()) showBelow("problems");
    },
  });
  readonly beside: Editor = new Editor(byId("beside"), "The Oat program beside the IR", {
    work: (): Work => programBeside(this.work),
    edited: (beside): void => this.#change({ beside }, true),
  });
  readonly #panes = new PanesView(this.editor);
  readonly #walk = new WalkView(this.editor);

  constructor() {
    for (const control of switches) control.addEventListener("input", () => this.#switch(control));
    document.addEventListener("visibilitychange", () => this.store());
    addEventListener("beforeunload", (event) => {
      this.store();
      if (this.#isDirty) event.preventDefault();
    });
  }

  get work(): Work {
    return this.#draft.work;
  }

  get #view(): PanesView | WalkView | null {
    return { oat: this.#panes, ir: this.#panes, lambda: this.#walk, chains: null }[this.work.kind];
  }

  /** The work that is, or would be, in front for `kind`. */
  workOf(kind: Kind): Work {
    return this.#find(kind).draft.work;
  }

  #find(kind: Kind): { draft: Draft; start?: string; states?: EditorState[] } {
    const known = this.#behind.get(kind);
    if (known) return known;
    const draft = lastOpen(kind);
    const example = EXAMPLES.find(({ work }) => work.kind === kind);
    const start = example && (!draft || draft.work.text === example.work.text) ? example.start : "";
    return { draft: draft ?? unsaved({ ...(example?.work ?? blank(kind)) }), start };
  }

  turnTo(kind: Kind): void {
    const { draft, start, states } = this.#find(kind);
    this.open(draft, start, states);
  }

  open(draft: Draft, start = "", states: EditorState[] = []): void {
    this.store();
    if (this.#isDirty && !confirm(`${this.work.name} could not be kept in this browser. Leave it all the same?`)) return;
    if (this.#behind.size > 0) {
      this.#behind.set(this.work.kind, { draft: this.#draft, states: [this.editor.view.state, this.beside.view.state] });
    }
    this.#behind.set(draft.work.kind, { draft, states: [] });
    // The compiler's places must be the editor's, which has only one kind of line end.
    for (const field of ["text", "beside"] as const) draft.work[field] = draft.work[field].replace(/\r\n?/g, "\n");
    [this.#draft, this.#isDirty] = [draft, false];
    rememberOpen(draft);
    stop();
    unsay();
    this.#showControls();
    this.editor.load(states[0], Math.max(0, this.work.text.indexOf(start)));
    if (this.work.kind === "ir") this.beside.load(states[1]);
    this.#view?.reset();
  }

  #showControls(): void {
    const { kind } = this.work;
    const fields = new Map<string, unknown>(Object.entries(this.work));
    for (const control of switches) {
      if ("checked" in control && control.type === "checkbox") control.checked = fields.get(control.name) === true;
      else control.value = String(fields.get(control.name));
    }
    for (const part of document.querySelectorAll<HTMLElement>("[data-for]")) {
      part.hidden = !part.dataset.for?.split(" ").includes(kind);
    }
    for (const tab of document.querySelectorAll<HTMLElement>("[data-kind]")) {
      tab.setAttribute("aria-current", String(tab.dataset.kind === kind));
    }
    showChosenPanes([]);
    clearOutput();
    showBelow("problems");
  }

  #switch(control: HTMLInputElement | HTMLSelectElement): void {
    const value = "checked" in control && control.type === "checkbox" ? control.checked : control.value;
    const named = control.name === "name" && value === "" ? blank(this.work.kind).name : value;
    this.#change(readWork({ ...this.work, [control.name]: named }), false);
    if (["args", "strategy", "trace", "decode", "open"].includes(control.name)) return;
    this.editor.refresh();
    if (this.work.kind === "ir") this.beside.refresh();
    this.#view?.edited();
  }

  /** To try a switch on an example is no reason to keep a copy of it. */
  #change(changes: Partial<Work>, isText: boolean): void {
    Object.assign(this.work, changes);
    this.#isDirty ||= isText || this.#draft.id !== null;
    clearTimeout(this.#timer);
    this.#timer = window.setTimeout(() => this.store(), STORE_AFTER);
  }

  store(): void {
    if (this.#timer === undefined && !this.#isDirty) return;
    clearTimeout(this.#timer);
    this.#timer = undefined;
    try {
      if (this.#isDirty) keep(this.#draft);
      this.#isDirty = false;
    } catch {
      say("This browser cannot keep your text, or has no room for it. Save it as a file before you leave.");
    }
    rememberOpen(this.#draft);
  }
}
