// Keeps the panes of the explain page beside the editor, for the function at the cursor. The compiler
// writes them, and that page's own scripts light them up. The editor stands in for its source pane.

import { drawTree, hasBars } from "../../../src/tools/explain/html/assets/bars.js";
import { showChosenPanes } from "../../../src/tools/explain/html/assets/grips.js";
import { light, type Lit, prepare } from "../../../src/tools/explain/html/assets/light.js";
import { fitAnew, fitIfFree } from "../../../src/tools/explain/html/assets/zoom.js";
import { Latest } from "../compiler/engine";
import type { Panes, Range } from "../compiler/protocol";
import { byId, sentence, withCode } from "../dom";
import type { Editor } from "../editor/editor";

/** In milliseconds. The panes wait for a pause in the typing, so that they never slow it. */
const PAUSE = 200;
/** In pixels. A narrower window starts without the IR, which is much like the stream. */
const ROOM_FOR_ALL = 1700;

const section = byId("panes");
const boxes = Array.from(byId("pane-choices").querySelectorAll("input"));

export class PanesView {
  readonly #asking = new Latest((why) => this.#note(sentence(why)));
  /** What is shown, if it is of the text as it is now. */
  #current: Panes | null = null;
  #timer: number | undefined;

  constructor(private readonly editor: Editor) {
    for (const box of boxes) {
      box.checked = box.value !== "ir" || innerWidth >= ROOM_FOR_ALL;
      box.onchange = (): void => this.#arrange();
    }
    new MutationObserver(() => this.#arrange(true)).observe(document.documentElement, { attributeFilter: ["data-bars"] });
    section.addEventListener("lit", (event) => {
      const { number, pointed } = (event as CustomEvent<Lit>).detail;
      if (pointed) editor.light(this.#current?.pieces.find((piece) => piece.number === number));
    });
  }

  reset(): void {
    section.replaceChildren();
    byId("subject").textContent = "";
    this.#note("");
    this.#ask();
  }

  edited(): void {
    this.#current = null;
    clearTimeout(this.#timer);
    this.#timer = window.setTimeout(() => this.#ask(), PAUSE);
  }

  moved(): void {
    if (this.#current && holds(this.#current, this.editor.cursor)) this.#lightCursor(this.#current);
    else this.edited();
  }

  #ask(): void {
    this.#current = null;
    this.#asking.do(async (engine) => {
      const { editor } = this;
      const asked = editor.view.state.doc;
      if (!byId("work").checkVisibility()) return;
      const panes = await engine.ask("panes", editor.listener.work(), { at: editor.cursor });
      if (asked === editor.view.state.doc) this.#show(panes);
    });
  }

  #show(panes: Panes): void {
    const isAnother = byId("subject").textContent !== panes.title;
    byId("subject").textContent = panes.title;
    this.#note(panes.html === null ? "This is too large to draw as you type. `oatc explain` can draw it." : "");
    const template = document.createElement("template");
    template.innerHTML = panes.html ?? "";
    const [old, fresh] = [section.querySelectorAll(".canvas"), template.content.querySelectorAll(".canvas")];
    // The panes themselves stay, and with them their scrolling and their zoom.
    if (old.length === fresh.length) fresh.forEach((canvas, index) => old[index]?.replaceWith(canvas));
    else section.replaceChildren(template.content);
    this.#current = panes;
    if (isAnother) for (const scroller of section.querySelectorAll(".scroll")) scroller.scrollTo(0, 0);
    this.#arrange(isAnother);
  }

  #arrange(isAnother = false): void {
    // A tree with bars is wide and low, so the graph then moves down beside the stream.
    const [graph, home] = [section.querySelector(".graph"), hasBars() ? section.querySelector(".code") : section];
    if (graph?.previousElementSibling && graph.parentElement !== home) home?.append(graph.previousElementSibling, graph);
    showChosenPanes(this.editor.listener.work().kind === "oat" ? boxes : []);
    prepare(section);
    drawTree(section);
    if (isAnother) fitAnew(section);
    else section.querySelectorAll(".graph").forEach(fitIfFree);
    if (this.#current) this.#lightCursor(this.#current);
  }

  /** Lights the smallest piece that the cursor touches. In the indentation, it touches what starts the line. */
  #lightCursor({ pieces }: Panes): void {
    const line = this.editor.view.state.doc.lineAt(this.editor.cursor);
    const place = Math.max(this.editor.cursor, line.from + line.text.search(/\S|$/));
    const around = pieces.filter((piece) => holds(piece, place));
    const [piece] = around.sort((one, other) => one.to - one.from - (other.to - other.from) || other.number - one.number);
    light(section, piece?.number ?? -1, null);
    // To tint many lines would hide the text that is being typed.
    const isOneLine = piece && holds(line, piece.from) && holds(line, piece.to);
    this.editor.light(isOneLine ? piece : undefined, "within");
  }

  #note(message: string): void {
    byId("panes-note").replaceChildren(...(message ? withCode(message) : []));
  }
}

export function holds({ from, to }: Range, place: number): boolean {
  return from <= place && place <= to;
}
