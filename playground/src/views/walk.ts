// Steps through the lambda term at the cursor. The user clicks the redex that takes each step.

import { Latest } from "../compiler/engine";
import type { Walk } from "../compiler/protocol";
import { button, byId, make, say, sentence, withCode } from "../dom";
import type { Editor } from "../editor/editor";
import { holds } from "./panes";

const MAX_OFFERED = 200;
/** In characters. An earlier line is only there to look back at. */
const MAX_EARLIER_LINE = 2000;

const pane = byId("walk");

export class WalkView {
  readonly #asking = new Latest((why) => {
    pane.replaceChildren(make("p", "absent", ...withCode(sentence(why))));
    this.#steps = [];
    this.#current = null;
    this.#enable();
  });
  #steps: number[] = [];
  #current: Walk | null = null;

  constructor(private readonly editor: Editor) {
    byId("step-back").onclick = (): void => this.#take(this.#steps.slice(0, -1), true);
    byId("start-again").onclick = (): void => this.#take([], true);
  }

  reset(): void {
    this.#take([], false);
  }

  edited(): void {
    this.reset();
  }

  moved(): void {
    if (!this.#current || !holds(this.#current, this.editor.cursor)) this.reset();
  }

  #take(steps: number[], takesFocus: boolean): void {
    this.#asking.do(async (engine) => {
      try {
        this.#current = await engine.ask("walk", this.editor.listener.work(), { at: this.editor.cursor, steps });
      } catch (error) {
        // A step that is refused leaves the earlier ones as they are.
        if (steps.length === 0) throw error;
        say(sentence(error));
        return;
      }
      this.#steps = steps;
      this.#enable();
      this.#show(this.#current);
      if (takesFocus) (pane.querySelector("button") ?? pane).focus({ preventScroll: true });
    });
  }

  #enable(): void {
    for (const id of ["step-back", "start-again"]) byId(id).toggleAttribute("disabled", this.#steps.length === 0);
  }

  #show(walk: Walk): void {
    const lines = walk.lines.map((line) => line.trimEnd());
    const last = lines.pop() ?? "";
    const start = last.indexOf(walk.term);
    const now = make("pre", "now", last.slice(0, start), this.#clickable(walk), last.slice(start + walk.term.length));
    const earlier = lines.map((line) => make("pre", "", line.length > MAX_EARLIER_LINE ? `${line.slice(0, MAX_EARLIER_LINE)} …` : line));
    const advice = "Click a redex, or its number, to take that step.";
    pane.replaceChildren(...earlier, now, make("p", walk.ending === null ? "absent" : "tally", walk.ending ?? advice));
    pane.scrollTop = now.offsetTop - pane.offsetTop - pane.clientHeight / 2;
  }

  /** The term, with an element around each redex. Those nest as the redexes do. */
  #clickable({ term, redexes }: Walk): HTMLElement {
    const whole = { element: make("span", ""), to: term.length };
    const open = [whole];
    let written = 0;
    const writeUpTo = (place: number): HTMLElement => {
      for (;;) {
        const inner = open.at(-1) ?? whole;
        inner.element.append(term.slice(written, (written = Math.min(place, inner.to))));
        if (inner === whole || place < inner.to) return inner.element;
        open.pop();
      }
    };
    redexes.slice(0, MAX_OFFERED).forEach(({ from, to }, index) => {
      const number = button("", () => undefined, String(index + 1));
      number.ariaLabel = `Reduce redex ${index + 1}: ${term.slice(from, Math.min(to, from + 60))}`;
      const element = writeUpTo(from).appendChild(make("span", "redex", number));
      element.onclick = (event): void => {
        event.stopPropagation();
        this.#take([...this.#steps, index + 1], true);
      };
      open.push({ element, to });
    });
    writeUpTo(term.length);
    return whole.element;
  }
}
