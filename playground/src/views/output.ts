// Shows what a run writes, as it comes. In a report, each place in the source becomes a button.

import type { Output } from "../compiler/protocol";
import { button, byId, make, withCode } from "../dom";
import type { Editor } from "../editor/editor";

/** Output goes into blocks of about so many characters, and only those in view are laid out. */
const BLOCK = 4000;
/** Longer errors, or later ones, are shown as plain output. Their buttons would be too many. */
const [MAX_REPORT, MAX_REPORTS] = [100_000, 100];

const pane = byId("output");

/** A way in which a report names a line of an editor. The groups are the line, and perhaps the column. */
export interface Naming {
  pattern: string;
  editor: Editor;
}

export function placesIn(editor: Editor): Naming {
  const name = editor.listener.work().name.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
  return { pattern: `${name}:(?:\n> +)?(\\d+)(?::(\\d+))?`, editor };
}

export class Transcript {
  #waiting: Output[] = [];
  #reports = 0;
  /** The last block of the program's output, if more may go into it. */
  #open: HTMLElement | null = null;
  readonly #marked = new Set<Editor>();
  readonly #blocks = make("div", "");

  constructor(private readonly namings: Naming[]) {
    pane.replaceChildren(this.#blocks);
    for (const { editor } of namings) editor.markFault(null);
  }

  write(output: Output): void {
    if (this.#waiting.push(output) === 1) requestAnimationFrame(() => this.#show());
  }

  end(summary: string, className: string): void {
    this.#show(make("p", `ending ${className}`, ...withCode(summary)));
  }

  #show(last: Node | string = ""): void {
    const followsEnd = pane.scrollTop + pane.clientHeight >= pane.scrollHeight - 40;
    const outputs = this.#waiting.splice(0);
    for (const { isError, text } of outputs) {
      if (isError && text.length < MAX_REPORT && this.#reports++ < MAX_REPORTS) this.#addReport(text);
      else this.#addText(text);
    }
    if (last) this.#blocks.append(last);
    if (!followsEnd) return;
    pane.scrollTop = pane.scrollHeight;
    // A report says the most in its first line.
    const report = this.#blocks.querySelector(".report:has(+ .ending)");
    if (report) pane.scrollTop += Math.min(0, report.getBoundingClientRect().top - pane.getBoundingClientRect().top);
  }

  #addText(text: string): void {
    for (let start = 0; start < text.length; ) {
      const block = this.#open ?? this.#blocks.appendChild(make("pre", "block-of-output"));
      // A full block ends at the next line end, or anywhere in a line that goes on and on.
      const full = start + Math.max(0, BLOCK - block.textContent.length);
      const lineEnd = text.slice(full, full + BLOCK).indexOf("\n");
      const end = lineEnd >= 0 ? full + lineEnd + 1 : full + BLOCK;
      block.textContent += text.slice(start, end);
      block.style.containIntrinsicHeight = `auto ${block.textContent.split("\n").length}lh`;
      this.#open = lineEnd >= 0 || block.textContent.length >= 2 * BLOCK ? null : block;
      start = end;
    }
  }

  #addReport(text: string): void {
    const report = this.#blocks.appendChild(make("pre", "report"));
    this.#open = null;
    const found = this.namings.flatMap(({ pattern, editor }) =>
      Array.from(text.matchAll(new RegExp(pattern, "g")), (match) => ({ match, editor })),
    );
    let start = 0;
    for (const { match, editor } of found.sort((one, other) => one.match.index - other.match.index)) {
      if (match.index < start) continue;
      const place = (): number => editor.placeOf(Number(match[1]), Number(match[2] ?? 1));
      // A quoted line has its number on the line after the file's name.
      const [label = ""] = match[0].split("\n");
      report.append(text.slice(start, match.index), button("link", () => editor.goTo(place()), label));
      start = match.index + label.length;
      // A report names the faulty line before any other, but for where a call was made.
      if (!this.#marked.has(editor) && !text.slice(0, match.index).endsWith("called at ")) {
        this.#marked.add(editor);
        editor.markFault(place());
      }
    }
    report.append(text.slice(start));
  }
}

export function clearOutput(): void {
  pane.replaceChildren(make("p", "absent", "Press Run, or Ctrl+Enter."));
}

/** The problems and the output share one pane. */
export function showBelow(chosen: "problems" | "output"): void {
  for (const name of ["problems", "output"]) {
    byId(name).hidden = name !== chosen;
    byId(`show-${name}`).setAttribute("aria-pressed", String(name === chosen));
  }
}
