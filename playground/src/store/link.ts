// Packs a piece of work into the end of an address, and unpacks it. docs/playground.md has the format.

import { blank, readWork, type Work } from "./work";

const VERSION = 1;
/** A short link can unpack to a great deal, so unpacking stops here. */
const MAX_BYTES = 16 << 20;

/** The part of the link from its `#` on, which a browser never sends to the server. */
export async function pack(work: Work): Promise<string> {
  const usual = new Map<string, unknown>(Object.entries(blank(work.kind)));
  const chosen = Object.entries(work).filter(([key, value]) => key === "kind" || value !== usual.get(key));
  const json = new Blob([JSON.stringify(Object.fromEntries(chosen))]);
  const packed = await new Response(json.stream().pipeThrough(new CompressionStream("deflate"))).arrayBuffer();
  const base64 = btoa(oneCharacterEach(packed));
  return `#v${VERSION}/${base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
}

export function oneCharacterEach(bytes: ArrayBuffer): string {
  return Array.from(new Uint8Array(bytes), (byte) => String.fromCharCode(byte)).join("");
}

/** It throws a sentence for the user if the link cannot be read. */
export async function unpack(hash: string): Promise<Work> {
  // A link in a sentence often takes the punctuation or the space after it along.
  const [, version, data = ""] = /^#v(\d+)\/([\w-]*)(?:[.,;:!?)\]>]|%\w\w)*$/.exec(hash) ?? [];
  if (Number(version) > VERSION) throw new Error("this link is from a newer playground, so this one cannot open it");
  let stored: unknown;
  try {
    const packed = Uint8Array.from(atob(data.replaceAll("-", "+").replaceAll("_", "/")), (one) => one.charCodeAt(0));
    const json = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate")).pipeThrough(bounded());
    stored = await new Response(json).json();
  } catch {
    throw new Error("this link is damaged; perhaps only a part of it was copied");
  }
  return readWork(stored);
}

function bounded(): TransformStream<Uint8Array, Uint8Array> {
  let total = 0;
  return new TransformStream({
    transform(chunk, next): void {
      total += chunk.length;
      if (total > MAX_BYTES) throw new Error("too large");
      next.enqueue(chunk);
    },
  });
}
