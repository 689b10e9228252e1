// Makes and finds elements. A string that goes through here is always text, and never markup.

type Child = Node | string;

export function make<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...children);
  return element;
}

export function button(className: string, act: () => void, ...children: Child[]): HTMLButtonElement {
  return Object.assign(make("button", className, ...children), { type: "button", onclick: act });
}

export function byId(id: string): HTMLElement {
  const element = document.getElementById(id);
  if (!element) throw new Error(`index.html should have #${id}`);
  return element;
}

/** The compiler's messages have their code between backticks. */
export function withCode(message: string): Child[] {
  return message.split("`").map((text, index) => (index % 2 === 0 ? text : make("code", "", text)));
}

/** The message of an error, which is written as the compiler's are, as a whole sentence. */
export function sentence(error: unknown): string {
  const text = error instanceof Error ? error.message : String(error);
  return `${text.replace(/^(?!oatc)./, (first) => first.toUpperCase())}.`;
}

/** Shows a message over the page, until it is dismissed or replaced. */
export function say(message: string): void {
  byId("notice").replaceChildren(make("span", "", ...withCode(message)), button("", unsay, "Dismiss"));
}

export function unsay(): void {
  byId("notice").replaceChildren();
}

/** Starts `job`, and says why if it fails. */
export function attempt(job: () => Promise<void>): void {
  unsay();
  job().catch((error: unknown) => say(sentence(error)));
}

export function showDialog(title: string, ...children: Child[]): HTMLDialogElement {
  const dialog = byId("dialog") as HTMLDialogElement;
  byId("dialog-title").textContent = title;
  byId("dialog-body").replaceChildren(...children);
  if (!dialog.open) dialog.showModal();
  dialog.scrollTop = 0;
  return dialog;
}
