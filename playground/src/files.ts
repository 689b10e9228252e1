// Opens the user's files, and saves work as a file.

import { MAX_TEXT, quick } from "./compiler/engine";
import { oneCharacterEach } from "./store/link";
import { blank, EXTENSIONS, type Kind, KINDS, type Work } from "./store/work";

/** The extension tells the kind. A file with some other extension is of the kind `otherwise`. */
export async function readFile(file: File, otherwise: Kind): Promise<Work> {
  if (file.size > MAX_TEXT) throw new Error(`\`${file.name}\` is too large for the playground, which takes 2 MB`);
  const usual = blank(KINDS.find((kind) => file.name.toLowerCase().endsWith(EXTENSIONS[kind])) ?? otherwise);
  const { text, edition, boolOps } = await quick.ask("decode", usual, { word: oneCharacterEach(await file.arrayBuffer()) });
  if (text.includes("\0")) throw new Error(`\`${file.name}\` is not a text file`);
  return { ...usual, name: file.name, text, edition: edition ?? usual.edition, boolOps: boolOps ?? usual.boolOps };
}

export function saveFile({ name, text }: Work): void {
  // With a type of text, some browsers would add `.txt` to the name.
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
