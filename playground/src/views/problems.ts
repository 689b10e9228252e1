// Lists the errors and warnings under the editor, and the verdicts on chains of steps beside it.

import type { Chain, Findings, Problem } from "../compiler/protocol";
import { button, byId, make, sentence, withCode } from "../dom";
import type { Editor } from "../editor/editor";

/** Any later ones are only counted. */
const MAX_CHAINS = 500;

export function showFindings({ problems, chains }: Findings, editor: Editor): void {
  const items = problems.map((problem) => item(problem, editor));
  byId("problems").replaceChildren(items.length > 0 ? make("ul", "", ...items) : make("p", "absent", "No problems."));
  const severity = problems.some((one) => one.severity === "error") ? "error" : "warning";
  showCount(problems.length > 0 ? make("span", `count ${severity}`, String(problems.length)) : "");
  if (chains) showChains(chains, problems, editor);
}

export function showUnchecked(why: unknown): void {
  byId("problems").replaceChildren(make("p", "refusal", ...withCode(sentence(why))));
  byId("verdicts").replaceChildren();
  showCount(make("span", "count error", "!"));
}

function showCount(count: Node | string): void {
  byId("problem-count").replaceChildren(count);
}

function item(problem: Problem, editor: Editor): HTMLElement {
  const { severity, code, line, message, rendered, from } = problem;
  const place = button("link", () => editor.goTo(from), `line ${line}`);
  const heading = make("p", "", make("b", severity, `${severity} ${code}`), " at ", place, ": ", ...withCode(message));
  const actions = editor.actions(problem).map(({ name, apply }) => button("", apply, ...withCode(name)));
  if (problem.fix) actions[0]?.classList.add("primary");
  return make("li", "problem", heading, make("div", "row", ...actions), ...details(rendered, 2));
}

/** What a terminal would show, from one line on. The notes may wrap, but marks must stay under their code. */
function details(rendered: string, firstLine: number): HTMLElement[] {
  const text = rendered.split("\n").slice(firstLine).join("\n").trimEnd();
  const [, excerpt = text, notes = ""] = /^([^]*?)\n( *= [^]*)$/.exec(text) ?? [];
  return [make("pre", "excerpt", excerpt), make("pre", "", notes)];
}

function showChains(chains: Chain[], problems: Problem[], editor: Editor): void {
  const verdict = ({ name, summary, holds, from }: Chain): HTMLElement => {
    const why = holds ? undefined : problems.find((problem) => problem.from === from);
    const title = make("p", "", make("b", holds ? "holds" : "error", holds ? "✓ " : "✗ "), button("link", () => editor.goTo(from), name), `: ${summary}`);
    return make("li", "problem", title, ...(why ? details(why.rendered, 0) : []));
  };
  const holding = chains.filter((chain) => chain.holds).length;
  const none = problems.length > 0 ? "No chain is judged until the error is mended." : "Write a chain to have it judged.";
  const tally = make("p", "tally", chains.length > 0 ? `${holding} of ${chains.length} chains hold.` : none);
  byId("verdicts").replaceChildren(tally, chains.length > 0 ? make("ul", "", ...chains.slice(0, MAX_CHAINS).map(verdict)) : "");
}
