// Chooses the parts of CodeMirror that need no compiler: keys, history, search and brackets.

import { closeBrackets, closeBracketsKeymap } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, indentWithTab } from "@codemirror/commands";
import { bracketMatching, indentService } from "@codemirror/language";
import { lintKeymap } from "@codemirror/lint";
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

/** A new line starts under the last one, or further in if that has opened something. */
const indentation = indentService.of((context, place) => {
  const { text } = context.lineAt(place, -1);
  const opens = /[{(:]\s*$/.test(text) && !/^\s*[})]/.test(context.textAfterPos(place));
  return context.lineIndent(place, -1) + (opens ? context.unit : 0);
});

export function basics(kind: Kind, label: string): Extension {
  const language = [{ commentTokens: COMMENTS[kind], closeBrackets: { brackets: ["(", "[", "{", '"'] } }];
  return [
    lineNumbers(),
    highlightActiveLineGutter(),
    highlightSpecialChars(),
    history(),
    bracketMatching(),
    closeBrackets(),
    indentation,
    EditorState.languageData.of(() => language),
    EditorView.contentAttributes.of({ "aria-label": label, "aria-describedby": "leaving", tabindex: "0" }),
    // Ctrl+Enter runs the program, wherever the focus is.
    keymap.of([{ key: "Mod-Enter", run: (): boolean => true }, ...closeBracketsKeymap, ...defaultKeymap]),
    keymap.of([...historyKeymap, ...searchKeymap, ...lintKeymap, indentWithTab]),
  ];
}
