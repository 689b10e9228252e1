// Gives the types of the questions that the compiler answers. The other side is `src/web/`.

import type { Work } from "../store/work";

/** Places count units of UTF-16, as JavaScript and CodeMirror do. */
export interface Range {
  from: number;
  to: number;
}

export interface Edit extends Range {
  insert: string;
}

export interface Problem extends Range {
  severity: "error" | "warning" | "note";
  code: string;
  message: string;
  line: number;
  help: string[];
  rule: string | null;
  /** What a terminal would show. */
  rendered: string;
  fix: { title: string; edits: Edit[] } | null;
}

export interface Chain extends Range {
  name: string;
  summary: string;
  holds: boolean;
}

export interface Findings {
  problems: Problem[];
  chains?: Chain[];
}

/** The range is where the cursor would get the same panes. */
export interface Panes extends Range {
  title: string;
  /** The compiler has escaped all that it quotes. There is none for a function that is too large. */
  html: string | null;
  /** The piece of the text that each `data-n` stands for. */
  pieces: (Range & { number: number })[];
}

/** The range is where the cursor would get the same term. */
export interface Walk extends Range {
  /** The first term, and then a line for each step. The last line has `term` in it. */
  lines: string[];
  term: string;
  /** Ranges of `term`, each before those inside it. */
  redexes: Range[];
  ending: string | null;
}

export interface Answers {
  check: Findings;
  colours: (Range & { colour: string })[];
  /** The report of the first divergence. There is none if they agree to the end. */
  compare: string | null;
  complete: { word: string; kind: string; detail: string | null }[];
  decode: { text: string; edition: Work["edition"] | null; boolOps: Work["boolOps"] | null };
  explain: string;
  fix: Edit[];
  format: Edit[];
  hover: (Range & { code: string; prose: string }) | null;
  name: string;
  panes: Panes;
  rename: Edit[];
  /** There is no status if the program has errors, and so did not start. */
  run: { status: number | null };
  translate: string;
  walk: Walk;
}

export interface Details {
  at?: number;
  until?: number;
  word?: string;
  steps?: number[];
}

export interface Request extends Details {
  question: keyof Answers;
  work: Work;
}

export interface Output {
  isError: boolean;
  text: string;
}

/** A refusal is a sentence for the user. So is a crash, after which the instance is of no more use. */
export type Reply = { answer: unknown } | { refusal: string } | { crash: string };
