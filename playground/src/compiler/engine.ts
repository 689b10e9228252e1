// Asks the compiler from the page. An engine is one worker, which can be stopped at any moment.

import type { Work } from "../store/work";
import type { Answers, Details, Output, Reply, Request } from "./protocol";

/** In characters. The editor holds more, but each key would copy it all to the compiler. */
export const MAX_TEXT = 2_000_000;
/** In milliseconds: how long a question may keep a newer one waiting. */
const PATIENCE = 1000;

const script = new URL((document.currentScript as HTMLScriptElement).src);
const besideScript = (name: string): URL => new URL(name + script.search, script);

/** This works whatever type the server gives the file, which `compileStreaming` would not. */
async function load(): Promise<WebAssembly.Module> {
  try {
    return await WebAssembly.compile(await (await fetch(besideScript("oatc.wasm"))).arrayBuffer());
  } catch {
    const cure = location.protocol === "file:" ? "this page must come from a web server" : "reload the page to try again";
    throw new Error(`the compiler could not be loaded; ${cure}`);
  }
}
const compiled = load();

/** Is thrown at whoever was waiting when the engine was stopped. */
export class Stopped extends Error {}

interface Waiting {
  resolve: (answer: unknown) => void;
  reject: (error: Error) => void;
  write: ((output: Output) => void) | undefined;
}

export class Engine {
  #worker: Worker | null = null;
  /** The worker answers in the order in which it is asked. */
  #waiting: Waiting[] = [];
  #stops = 0;

  /** It throws a sentence for the user if there is no answer. */
  async ask<Question extends keyof Answers>(
    question: Question,
    work: Work,
    details: Details = {},
    write?: (output: Output) => void,
  ): Promise<Answers[Question]> {
    if (work.text.length > MAX_TEXT || work.beside.length > MAX_TEXT) {
      throw new Error("this text is too large for the playground, which takes 2 MB; save it, and use the `oatc` command");
    }
    const stops = this.#stops;
    const module = await compiled;
    if (stops !== this.#stops) throw new Stopped();
    this.#worker ??= this.#start(module);
    this.#worker.postMessage({ question, work, ...details } satisfies Request);
    return (await new Promise<unknown>((resolve, reject) => this.#waiting.push({ resolve, reject, write }))) as Answers[Question];
  }

  /** Ends what it is doing, and frees its memory. The next question starts another worker. */
  stop(why: Error = new Stopped()): void {
    this.#worker?.terminate();
    this.#worker = null;
    this.#stops += 1;
    for (const { reject } of this.#waiting.splice(0)) reject(why);
  }

  #start(module: WebAssembly.Module): Worker {
    const worker = new Worker(besideScript("worker.js"));
    worker.postMessage(module);
    worker.onerror = (): void => this.stop(new Error("the compiler could not start; reload the page to try again"));
    worker.onmessage = ({ data }: MessageEvent<Reply | Output>): void => {
      if (worker !== this.#worker) return;
      if ("text" in data) this.#waiting[0]?.write?.(data);
      else if ("answer" in data) this.#waiting.shift()?.resolve(data.answer);
      else if ("refusal" in data) this.#waiting.shift()?.reject(new Error(data.refusal));
      else this.stop(new Error(data.crash));
    };
    return worker;
  }
}

/** For the questions that are soon answered, such as a hover. */
export const quick = new Engine();

/** Keeps a view up to date as one types. Of the jobs that come while it is busy, only the last is done. */
export class Latest {
  readonly #engine = new Engine();
  #next: ((engine: Engine) => Promise<void>) | null = null;
  #isBusy = false;
  #impatience: number | undefined;

  constructor(private readonly fail: (error: unknown) => void) {}

  do(job: (engine: Engine) => Promise<void>): void {
    this.#next = job;
    if (this.#isBusy) this.#impatience ??= window.setTimeout(() => this.#engine.stop(), PATIENCE);
    else void this.#drain();
  }

  async #drain(): Promise<void> {
    this.#isBusy = true;
    for (let job; (job = this.#next); ) {
      this.#next = null;
      await job(this.#engine).catch((error: unknown) => {
        if (!this.#next) this.fail(error);
      });
      clearTimeout(this.#impatience);
      this.#impatience = undefined;
    }
    this.#isBusy = false;
  }
}
