// Runs a program, or compares some IR with one, in a worker that Stop can end at any moment.

import { Engine, Stopped } from "../compiler/engine";
import { byId, sentence } from "../dom";
import type { Work } from "../store/work";
import { type Naming, showBelow, Transcript } from "./output";

/** What to say at the end, and the class to say it in. */
type Ending = [string, string];

let running: Engine | null = null;

export function isRunning(): boolean {
  return running !== null;
}

export function stop(): void {
  running?.stop();
}

async function start(namings: Naming[], job: (engine: Engine, transcript: Transcript) => Promise<Ending>): Promise<void> {
  stop();
  const [engine, transcript] = [new Engine(), new Transcript(namings)];
  show(engine, "Running…");
  showBelow("output");
  const [summary, className] = await job(engine, transcript).catch(
    (error: unknown): Ending => (error instanceof Stopped ? ["Stopped.", ""] : [sentence(error), "error"]),
  );
  engine.stop();
  transcript.end(summary, className);
  if (running === engine) show(null, summary);
}

function show(engine: Engine | null, status: string): void {
  running = engine;
  byId("run").textContent = engine ? "Stop" : "Run";
  byId("run").classList.toggle("running", engine !== null);
  byId("status").textContent = status;
}

export function run(work: Work, namings: Naming[]): void {
  void start(namings, async (engine, transcript) => {
    const { status } = await engine.ask("run", work, {}, (output) => transcript.write(output));
    if (status === null) return ["It has errors, so it was not run.", "error"];
    if (work.kind === "lambda") return status === 0 ? ["Done.", ""] : ["A term has no result.", "error"];
    return [`Exit status ${status}.`, ""];
  });
}

export function compare(work: Work, namings: Naming[]): void {
  void start(namings, async (engine, transcript) => {
    const report = await engine.ask("compare", work);
    if (report === null) return ["They agree to the end, for these arguments.", "holds"];
    transcript.write({ isError: true, text: report });
    return ["That is the first divergence.", ""];
  });
}
