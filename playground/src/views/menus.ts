// The dialogs of the header: the examples, the user's own work, and the link to share.

import { button, make, showDialog, withCode } from "../dom";
import { allDrafts, discard, type Draft, unsaved } from "../store/drafts";
import { type Example, EXAMPLES } from "../store/examples";
import { pack } from "../store/link";
import { blank, type Kind, KINDS, TITLES, type Work } from "../store/work";

/** In characters. Chat and mail programs may cut a longer link, though browsers take far more. */
const LONG_LINK = 8000;
const MAX_LINK = 1_000_000;

const BEGINNINGS: Record<Kind, string> = {
  oat: "int program(int argc, string[] argv) {\n  return 0;\n}\n",
  ir: "",
  lambda: "",
  chains: "eval first :\n  (\\x -> x) y\n  =b> y\n",
};

/** Opens a draft with its cursor at the text `start`. */
type Open = (draft: Draft, start?: string) => void;

function card(title: string, about: (Node | string)[], choose: () => void): HTMLElement {
  const chosen = button("card", choose, make("b", "", title), make("small", "", ...about));
  chosen.addEventListener("click", () => chosen.closest("dialog")?.close());
  return chosen;
}

export function showExamples(open: Open): void {
  const choice = ({ title, about, work, start }: Example): HTMLElement =>
    card(title, withCode(about), () => open(unsaved({ ...work }), start));
  const group = (kind: Kind): HTMLElement[] => {
    const examples = EXAMPLES.filter(({ work }) => work.kind === kind);
    return [make("h3", "", TITLES[kind]), make("div", "cards", ...examples.map(choice))];
  };
  showDialog("Examples", ...KINDS.flatMap(group));
}

export function showDrafts(open: Open): void {
  const row = (draft: Draft): HTMLElement => {
    const { name, kind, text } = draft.work;
    const when = new Date(draft.savedAt).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
    const about = [`${TITLES[kind]}, ${when} `, make("code", "", text.trim().slice(0, 60).split("\n")[0] ?? "")];
    const remove = button("", () => {
      if (!confirm(`Delete ${name} from this browser?`)) return;
      discard(draft);
      showDrafts(open);
    }, "Delete");
    remove.ariaLabel = `Delete ${name} of ${when}`;
    return make("li", "draft", card(name, about, () => open(draft)), remove);
  };
  const fresh = KINDS.map((kind) => card(TITLES[kind], [blank(kind).name], () => open(unsaved({ ...blank(kind), text: BEGINNINGS[kind] }))));
  const rows = allDrafts().map(row);
  const kept = make("p", "absent", "Whatever you edit is kept here, in this browser alone. Save a file of anything that matters.");
  const list = rows.length > 0 ? make("ul", "", ...rows) : "";
  showDialog("My work", make("h3", "", "Start anew"), make("div", "cards", ...fresh), make("h3", "", "Kept"), kept, list);
}

export async function share(work: Work): Promise<void> {
  const link = location.href.replace(/#.*/, "") + (await pack(work));
  if (link.length > MAX_LINK) throw new Error("this is too large for a link; save it as a file");
  const field = Object.assign(make("input", "link-field"), { value: link, readOnly: true, ariaLabel: "The link" });
  const outcome = Object.assign(make("p", ""), { role: "status" });
  const copy = async (): Promise<void> => {
    field.select();
    try {
      await navigator.clipboard.writeText(link);
      outcome.textContent = "The link is copied.";
    } catch {
      outcome.textContent = "The link is selected, for you to copy.";
    }
  };
  const warning = link.length > LONG_LINK ? " It is long, so some chat and mail programs may cut it." : "";
  const about = make("p", "absent", `The link holds the text and its switches. Nothing is sent to a server.${warning}`);
  showDialog("Share", about, make("div", "row", field, button("primary", () => void copy(), "Copy")), outcome);
  await copy();
}
