// Chooses the parts of CodeMirror that need no compiler: keys, history, search and brackets.

import { acceptCompletion, closeBrackets, closeBracketsKeymap } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, indentWithTab } from "@codemirror/commands";
import { bracketMatching, indentOnInput, indentService } from "@codemirror/language";
import { lintGutter, lintKeymap } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { EditorState, type Extension } from "@codemirror/state";
import { EditorView, highlightActiveLineGutter, highlightSpecialChars, keymap, lineNumbers } from "@codemirror/view";
import type { Kind } from "../store/work";

const COMMENTS = {
  oat: { block: { open: "/*", close: "*/" } },
  ir: { line: ";" },
  lambda: { line: "--" },
  chains: { line: "--" },
};

/** A line starts under the one above it. It goes in after an opening, and out for a `}`. */
const indentation = indentService.of((context, place) => {
  const isNewLine = context.simulatedBreak === place;
  const { doc } = context.state;
  const above = isNewLine ? doc.sliceString(doc.lineAt(place).from, place) : doc.lineAt(Math.max(0, place - 1)).text;
  const levels = Number(/[{(:]\s*$/.test(above)) - Number(/^\s*\}/.test(context.textAfterPos(place)));
  return Math.max(0, context.countColumn(above, above.search(/\S|$/)) + levels * context.unit);
});

export function basics(kind: Kind, label: string): Extension {
  // A `{` is not closed, because its `}` is typed lines later, and would then be one too many.
  const closing = { brackets: ["(", "[", '"'] };
  const language = [{ commentTokens: COMMENTS[kind], closeBrackets: closing, indentOnInput: /^\s*\}$/ }];
  return [
    lineNumbers(),
    lintGutter(),
    highlightActiveLineGutter(),
    highlightSpecialChars(),
    history(),
    bracketMatching(),
    closeBrackets(),
    indentation,
    indentOnInput(),
    EditorState.languageData.of(() => language),
    EditorView.contentAttributes.of({ "aria-label": label, "aria-describedby": "leaving", tabindex: "0" }),
    // Ctrl+Enter runs the program, wherever the focus is.
    keymap.of([{ key: "Mod-Enter", run: (): boolean => true }, ...closeBracketsKeymap, ...defaultKeymap]),
    keymap.of([...historyKeymap, ...searchKeymap, ...lintKeymap, { key: "Tab", run: acceptCompletion }, indentWithTab]),
  ];
}
