// Serves the built site on this machine and opens it in Chromium, for the tests and the benchmark.

import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { basename, extname } from "node:path";
import { type Browser, chromium } from "playwright-core";

/** The site must work under any path, and on a server that does not know what a `.wasm` is. */
const PATH = "/a course/~oat/";
const TYPES: Partial<Record<string, string>> = { ".html": "text/html", ".css": "text/css", ".js": "text/javascript" };

export interface Site {
  address: string;
  browser: Browser;
  close: () => Promise<void>;
}

export async function serve(): Promise<Site> {
  const server = createServer((request, response) => {
    const path = decodeURI(request.url ?? "").replace(/\?.*/, "");
    const name = path === PATH ? "index.html" : basename(path);
    readFile(path.startsWith(PATH) ? `dist/${name}` : "").then(
      (bytes) => response.setHeader("Content-Type", TYPES[extname(name)] ?? "text/plain").end(bytes),
      () => response.writeHead(404).end(),
    );
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium" });
  return {
    address: `http://127.0.0.1:${(server.address() as AddressInfo).port}${encodeURI(PATH)}`,
    browser,
    close: async (): Promise<void> => {
      await browser.close();
      server.close();
    },
  };
}
