// Keeps the user's work in the browser. Each piece that was edited is a draft of its own, so opening a
// link, an example or a file overwrites nothing. Each browser tab also remembers what it has open.

import { type Kind, readWork, type Work } from "./work";

const DRAFT = "oatc.v1.draft.";
const OPEN = "oatc.v1.open.";
const IN_FRONT = "oatc.v1.front";

export interface Draft {
  /** There is none until the text has been edited. */
  id: string | null;
  /** When it was last stored, in milliseconds since 1970. */
  savedAt: number;
  work: Work;
}

export function unsaved(work: Work): Draft {
  return { id: null, savedAt: 0, work };
}

/** A browser may refuse even to name its storage, so that is put off until it can be caught. */
function read(storage: () => Storage, key: string): Draft | undefined {
  try {
    const { id, savedAt, work } = JSON.parse(storage().getItem(key) ?? "") as Draft;
    return { id, savedAt, work: readWork(work) };
  } catch {
    return undefined;
  }
}

/** The newest comes first. */
export function allDrafts(): Draft[] {
  try {
    const keys = Object.keys(localStorage).filter((key) => key.startsWith(DRAFT));
    return keys.flatMap((key) => read(() => localStorage, key) ?? []).sort((one, other) => other.savedAt - one.savedAt);
  } catch {
    return [];
  }
}

/** Stores a draft for good. It throws if the browser has no room, or allows no storage. */
export function keep(draft: Draft): void {
  // If another tab has changed the draft since this one read it, both versions are kept.
  const isOurs = read(() => localStorage, DRAFT + String(draft.id))?.savedAt === draft.savedAt;
  const id = isOurs && draft.id !== null ? draft.id : Math.random().toString(36).slice(2);
  const kept = { ...draft, id, savedAt: Math.max(Date.now(), draft.savedAt + 1) };
  localStorage.setItem(DRAFT + id, JSON.stringify(kept));
  Object.assign(draft, kept);
}

export function discard({ id }: Draft): void {
  localStorage.removeItem(DRAFT + String(id));
}

/** Notes what this tab shows, for when it is reloaded. */
export function rememberOpen(draft: Draft): void {
  try {
    // If the new version does not fit, an old one must not come back in its place.
    sessionStorage.removeItem(OPEN + draft.work.kind);
    sessionStorage.setItem(IN_FRONT, draft.work.kind);
    sessionStorage.setItem(OPEN + draft.work.kind, JSON.stringify(draft));
  } catch {
    // The tab will open on the newest draft.
  }
}

/** What this tab had open of that `kind`, or else the newest draft of it. */
export function lastOpen(kind: Kind): Draft | undefined {
  return read(() => sessionStorage, OPEN + kind) ?? allDrafts().find(({ work }) => work.kind === kind);
}

export function lastKind(): string | undefined {
  try {
    return sessionStorage.getItem(IN_FRONT) ?? allDrafts()[0]?.work.kind;
  } catch {
    return undefined;
  }
}
