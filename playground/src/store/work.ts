// Defines a piece of work: one text with all its switches. It is what a link holds, what is kept in
// the browser, and what the compiler is asked about.

/** The values of each switch that has a fixed few. The first is the usual one. */
const CHOICES = {
  kind: ["oat", "ir", "lambda", "chains"],
  edition: ["v2", "v1"],
  boolOps: ["short", "eager"],
  flavor: ["native", "lite"],
  strategy: ["normal", "applicative", "cbv", "cbn", "need", "whnf"],
  decode: ["", "nat", "bool"],
} as const;

type Choices = { -readonly [Key in keyof typeof CHOICES]: (typeof CHOICES)[Key][number] };
export type Kind = Choices["kind"];
export const KINDS = CHOICES.kind;

export interface Work extends Choices {
  /** The name of its file. */
  name: string;
  text: string;
  /** The Oat program that some IR is compared with. */
  beside: string;
  args: string;
  prelude: boolean;
  open: boolean;
  trace: boolean;
  fuel: string;
}

export const EXTENSIONS: Record<Kind, string> = { oat: ".oat", ir: ".ll", lambda: ".lam", chains: ".lc" };
export const TITLES: Record<Kind, string> = { oat: "Oat", ir: "My IR", lambda: "Lambda", chains: "My steps" };

/** A link leaves out what has its usual value, so these values are part of its format. */
export function blank(kind: Kind): Work {
  return {
    kind,
    name: `main${EXTENSIONS[kind]}`,
    text: "",
    beside: "",
    edition: "v2",
    boolOps: "short",
    flavor: "native",
    args: "",
    strategy: "normal",
    prelude: false,
    open: false,
    trace: true,
    decode: "",
    fuel: "",
  };
}

/** Checks what was stored or sent, and fills in what it leaves out. It throws a sentence if that is no work. */
export function readWork(stored: unknown): Work {
  const given = new Map<string, unknown>(Object.entries(stored ?? {}));
  const kind = KINDS.find((one) => one === given.get("kind"));
  if (!kind) throw new Error("this link has no right `kind`");
  const choices: Partial<Record<string, readonly unknown[]>> = CHOICES;
  const fields = Object.entries(blank(kind)).map(([key, usual]: [string, unknown]) => {
    const value = given.get(key) ?? usual;
    if (typeof value !== typeof usual || choices[key]?.includes(value) === false) {
      throw new Error(`this link has a wrong \`${key}\`; it could be ${JSON.stringify(usual)}`);
    }
    return [key, value];
  });
  return Object.fromEntries(fields) as Work;
}

/** The Oat program that stands beside some IR, as a piece of work of its own. */
export function programBeside(work: Work): Work {
  return { ...work, kind: "oat", name: renamed(work.name, "oat"), text: work.beside };
}

export function renamed(name: string, kind: Kind): string {
  return name.replace(/\.[^.]*$/, "") + EXTENSIONS[kind];
}
