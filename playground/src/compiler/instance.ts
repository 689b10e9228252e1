// Calls the compiler in its WebAssembly module. The other side is `src/web/boundary.rs`.

import type { Output, Reply, Request } from "./protocol";

const [ANSWER, OUTPUT, ERRORS, PANIC] = [0, 1, 2, 3];

export type Ask = (request: Request, write: (output: Output) => void) => Reply;

export async function instantiate(module: WebAssembly.Module): Promise<Ask> {
  let question = new Uint8Array();
  let receive: (channel: number, bytes: Uint8Array) => void;
  // An address from 2 GiB on would come as a negative number, but the memory stops before that.
  const bytesAt = (start: number, length: number): Uint8Array => new Uint8Array(exports.memory.buffer, start, length);
  const page = {
    fill: (start: number): void => bytesAt(start, question.length).set(question),
    receive: (channel: number, start: number, length: number): void => receive(channel, bytesAt(start, length)),
  };
  const instance = await WebAssembly.instantiate(module, { page });
  const exports = instance.exports as { memory: WebAssembly.Memory; answer: (length: number) => void };

  return (request, write) => {
    const texts = new Map<number, string>();
    // A character's bytes may come in two batches, so the output has a decoder of its own.
    const output = new TextDecoder("utf-8", { ignoreBOM: true });
    receive = (channel, bytes): void => {
      if (channel === OUTPUT) write({ isError: false, text: output.decode(bytes, { stream: true }) });
      else if (channel === ERRORS) write({ isError: true, text: new TextDecoder().decode(bytes) });
      else texts.set(channel, new TextDecoder().decode(bytes));
    };
    const json = JSON.stringify(request, (_, value: unknown) => (typeof value === "string" ? value.toWellFormed() : value));
    question = new TextEncoder().encode(json);
    try {
      exports.answer(question.length);
    } catch (error) {
      return { crash: explainCrash(error, texts.get(PANIC)) };
    }
    const rest = output.decode();
    if (rest) write({ isError: false, text: rest });
    return JSON.parse(texts.get(ANSWER) ?? "") as Reply;
  };
}

function explainCrash(error: unknown, panic: string | undefined): string {
  if (panic !== undefined) return `oatc has a bug, and your text is safe; please report this: ${panic}`;
  // Browsers differ in what they throw for a full stack. Rust stops at `unreachable` if memory is refused.
  const isOutOfMemory = error instanceof WebAssembly.RuntimeError && /unreachable/i.test(error.message);
  const trouble = isOutOfMemory ? "this needs more memory than the playground has" : "this is nested too deeply for a browser";
  return `${trouble}; the \`oatc\` command can take more`;
}
