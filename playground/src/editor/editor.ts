// One editor, which has its text coloured and checked after every change.

import { type Diagnostic, setDiagnostics } from "@codemirror/lint";
import { EditorState, type Text } from "@codemirror/state";
import { Decoration, EditorView, type ViewUpdate } from "@codemirror/view";
import { Latest } from "../compiler/engine";
import type { Findings, Problem, Range } from "../compiler/protocol";
import { make, withCode } from "../dom";
import type { Work } from "../store/work";
import { applyEdits, assistance, explain } from "./assist";
import { basics } from "./basics";
import { colours, fault, lit } from "./marks";

/** In characters. A window cannot show more, but one line can have more. */
const MAX_COLOURED = 50_000;

export interface Listener {
  /** The work whose text this editor holds. */
  work(): Work;
  edited(text: string): void;
  moved?(): void;
  checked?(findings: Findings): void;
  unchecked?(why: unknown): void;
}

export interface Action {
  name: string;
  apply: () => void;
}

export class Editor {
  readonly view: EditorView;
  readonly #colouring = new Latest(() => colours.show(this.view, []));
  readonly #checking = new Latest((why) => {
    this.view.dispatch(setDiagnostics(this.view.state, []));
    this.listener.unchecked?.(why);
  });
  #checkedText: Text | null = null;

  constructor(
    parent: HTMLElement,
    private readonly label: string,
    readonly listener: Listener,
  ) {
    this.view = new EditorView({ parent });
  }

  get cursor(): number {
    return this.view.state.selection.main.head;
  }

  /** Takes up the listener's work. An `earlier` state of it brings its history and its cursor back. */
  load(earlier?: EditorState, cursor = 0): void {
    const work = (): Work => this.listener.work();
    const extensions = [
      basics(work().kind, this.label),
      work().kind === "oat" ? assistance(work) : [],
      [colours, lit, fault].map((layer) => layer.extension),
      EditorView.updateListener.of((update) => this.#update(update)),
    ];
    this.view.setState(earlier ?? EditorState.create({ doc: work().text, selection: { anchor: cursor }, extensions }));
    this.view.scrollDOM.scrollTo(0, 0);
    this.#reveal(this.cursor);
    this.refresh();
  }

  #update(update: ViewUpdate): void {
    if (update.docChanged) {
      this.listener.edited(update.state.doc.toString());
      this.refresh();
    } else {
      if (update.viewportChanged) this.#colour();
      if (update.selectionSet) this.listener.moved?.();
    }
  }

  refresh(): void {
    this.#checking.do(async (engine) => {
      const asked = this.view.state.doc;
      const findings = await engine.ask("check", this.listener.work());
      if (asked !== this.view.state.doc) return;
      this.#checkedText = asked;
      this.view.dispatch(setDiagnostics(this.view.state, findings.problems.map((one) => this.#underline(one))));
      this.listener.checked?.(findings);
    });
    this.#colour();
  }

  #colour(): void {
    this.#colouring.do(async (engine) => {
      const [asked, { from, to }] = [this.view.state.doc, this.view.viewport];
      const runs = await engine.ask("colours", this.listener.work(), { at: from, until: Math.min(to, from + MAX_COLOURED) });
      if (asked !== this.view.state.doc) return;
      const marks = runs.filter((run) => run.from < run.to);
      colours.show(this.view, marks.map((run) => Decoration.mark({ class: run.colour }).range(run.from, run.to)));
    });
  }

  /** What can be done about a problem that has just been found. */
  actions({ fix, code, rule }: Problem): Action[] {
    const asked = this.#checkedText;
    const words = rule === null ? [code] : [code, rule];
    const actions = words.map((word) => ({ name: `Explain ${word}`, apply: (): void => explain(word, this.listener.work()) }));
    if (!fix || !asked) return actions;
    const apply = (): void => {
      applyEdits(this.view, asked, fix.edits);
      this.view.focus();
    };
    return [{ name: fix.title, apply }, ...actions];
  }

  #underline(problem: Problem): Diagnostic {
    const { from, to, message, help, severity } = problem;
    return {
      from,
      to,
      message,
      severity: severity === "note" ? "info" : severity,
      actions: this.actions(problem).map((action) => ({ ...action, name: action.name.replaceAll("`", "") })),
      renderMessage: () => make("div", "", ...[message, ...help].map((line) => make("p", "", ...withCode(line)))),
    };
  }

  /** The place of a line and a column in a report. Both count from 1, and a column counts characters. */
  placeOf(line: number, column = 1): number {
    const { doc } = this.view.state;
    const { from, text } = doc.line(Math.max(1, Math.min(line, doc.lines)));
    return from + Array.from(text).slice(0, column - 1).join("").length;
  }

  goTo(place: number): void {
    const anchor = Math.min(place, this.view.state.doc.length);
    this.view.focus();
    this.view.dispatch({ selection: { anchor }, effects: EditorView.scrollIntoView(anchor, { yMargin: 60 }) });
  }

  light(range: Range | undefined, className = "lit"): void {
    const isShown = range && range.from < range.to && range.to <= this.view.state.doc.length;
    lit.show(this.view, isShown ? [Decoration.mark({ class: className }).range(range.from, range.to)] : []);
    if (isShown && className === "lit") this.#reveal(range.from);
  }

  markFault(place: number | null): void {
    const line = place === null ? [] : [this.view.state.doc.lineAt(place).from];
    fault.show(this.view, line.map((from) => Decoration.line({ class: "fault" }).range(from)));
    if (place === null) return;
    // The panes follow the cursor, so it goes there too, unless somebody may be typing.
    if (!this.view.hasFocus) this.view.dispatch({ selection: { anchor: place } });
    this.#reveal(place);
  }

  /** Scrolls the editor alone. On a phone, CodeMirror's own way would scroll the page too. */
  #reveal(place: number): void {
    const [scroller, { top, bottom }] = [this.view.scrollDOM, this.view.lineBlockAt(place)];
    const isInView = top >= scroller.scrollTop && bottom <= scroller.scrollTop + scroller.clientHeight;
    if (!isInView) scroller.scrollTop = top - scroller.clientHeight / 3;
  }
}
