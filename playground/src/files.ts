// Opens the user's files, and saves work as a file.

import { MAX_TEXT, quick } from "./compiler/engine";
import { oneCharacterEach } from "./store/link";
import { EXTENSIONS, type Kind, KINDS, type Work } from "./store/work";

export function kindOf(name: string): Kind | undefined {
  return KINDS.find((kind) => name.toLowerCase().endsWith(EXTENSIONS[kind]));
}

/** The file takes over the switches of the `usual` work, unless its test comment sets them. */
export async function readFile(file: File, usual: Work): Promise<Work> {
  if (file.size > MAX_TEXT) throw new Error(`\`${file.name}\` is too large for the playground, which takes 2 MB`);
  const { text, edition, boolOps } = await quick.ask("decode", usual, { word: oneCharacterEach(await file.arrayBuffer()) });
  if (text.includes("\0")) throw new Error(`\`${file.name}\` is not a text file`);
  return { ...usual, name: file.name, text, edition: edition ?? usual.edition, boolOps: boolOps ?? usual.boolOps };
}

export function saveFile({ name, text, kind }: Work): void {
  // With a type of text, some browsers would add `.txt` to the name.
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: kindOf(name) ? name : name + EXTENSIONS[kind] }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
