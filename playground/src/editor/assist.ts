// Gives an Oat editor its hover, completion, rename, format and "fix all". The compiler answers each.

import { autocompletion, type CompletionContext, type CompletionResult } from "@codemirror/autocomplete";
import type { Extension, Text } from "@codemirror/state";
import { activateHover, type Command, type EditorView, hoverTooltip, keymap, type Tooltip } from "@codemirror/view";
import { quick } from "../compiler/engine";
import type { Edit } from "../compiler/protocol";
import { attempt, make, sentence, showDialog, withCode } from "../dom";
import type { Work } from "../store/work";

const ICONS: Partial<Record<string, string>> = { Struct: "class", Field: "property" };

export function assistance(work: () => Work): Extension {
  const hover = async (_: EditorView, at: number): Promise<Tooltip | null> => {
    const found = await quick.ask("hover", work(), { at }).catch(() => null);
    if (!found) return null;
    const dom = make("div", "hover", make("pre", "", found.code), make("p", "", ...withCode(found.prose)));
    return { pos: found.from, end: found.to, above: true, create: () => ({ dom }) };
  };
  const complete = async (context: CompletionContext): Promise<CompletionResult | null> => {
    const word = context.matchBefore(/\w*/);
    if (!word || !(context.explicit || /^[a-z]/i.test(word.text) || context.matchBefore(/\./))) return null;
    const found = await quick.ask("complete", work(), { at: context.pos }).catch(() => []);
    const options = found.map(({ word, kind, detail }, rank) => ({
      label: word,
      detail: detail ?? "",
      type: ICONS[kind] ?? kind.toLowerCase(),
      sortText: String(rank).padStart(6, "0"),
    }));
    return { from: word.from, options, validFor: /^\w*$/ };
  };
  const command = (act: (view: EditorView, work: Work) => void): Command => (view) => {
    act(view, work());
    return true;
  };
  return [
    hoverTooltip(hover, { hideOnChange: true }),
    autocompletion({ override: [complete] }),
    keymap.of([
      { key: "F2", run: command(rename) },
      { key: "Shift-Alt-f", run: command((view) => rewrite("format", view, work())) },
      { key: "F1", run: command((view) => activateHover(view, view.state.selection.main.head, 1)) },
    ]),
  ];
}

/** The `edits` were made for the text `asked`, and would spoil any other. */
export function applyEdits(view: EditorView, asked: Text, edits: Edit[]): void {
  if (view.state.doc === asked) view.dispatch({ changes: edits, userEvent: "assist" });
}

export function rewrite(how: "fix" | "format", view: EditorView, work: Work): void {
  const asked = view.state.doc;
  attempt(async () => applyEdits(view, asked, await quick.ask(how, work)));
}

export function rename(view: EditorView, work: Work): void {
  const [asked, at] = [view.state.doc, view.state.selection.main.head];
  attempt(async () => {
    const old = await quick.ask("name", work, { at });
    const input = Object.assign(make("input", ""), { value: old, spellcheck: false, autocapitalize: "off" });
    const refusal = Object.assign(make("p", "refusal"), { role: "alert" });
    const form = make("form", "row", make("label", "", "New name ", input), make("button", "primary", "Rename"));
    const dialog = showDialog(`Rename ${old}`, form, refusal);
    input.focus();
    input.select();
    form.onsubmit = (event): void => {
      event.preventDefault();
      quick.ask("rename", work, { at, word: input.value.trim() }).then(
        (edits) => {
          dialog.close();
          applyEdits(view, asked, edits);
          view.focus();
        },
        (error: unknown) => refusal.replaceChildren(...withCode(sentence(error))),
      );
    };
  });
}

/** Shows what `oatc explain` says of a code or of a rule. */
export function explain(word: string, work: Work): void {
  attempt(async () => {
    const text = await quick.ask("explain", work, { word });
    showDialog(word, Object.assign(make("pre", "manual", text), { tabIndex: 0 }));
  });
}
