// Runs the compiler off the page's thread. The first message is the module, and each later one a request.

import { type Ask, instantiate } from "./instance";
import type { Request } from "./protocol";

let ready: Promise<Ask> | undefined;

addEventListener("message", ({ data }: MessageEvent<WebAssembly.Module | Request>) => {
  if (data instanceof WebAssembly.Module) {
    ready = instantiate(data);
    return;
  }
  ready?.then(
    (ask) => postMessage(ask(data, (output) => postMessage(output))),
    (error: unknown) => postMessage({ crash: `the compiler could not start: ${String(error)}` }),
  );
});
