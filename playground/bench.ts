// Measures the built site in Chromium: its size, the wait after a key, and its programs' speed beside
// the command's interpreter. It needs `cargo build --release`, and prints Markdown.

import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import type { Page } from "playwright-core";
import { serve } from "./serve";

const OATC = process.env.OATC ?? "../target/release/oatc";
const TYPED = "var extra = 1 + 2 * 3;\nprint_int(extra);\n";
const ROUNDS = 3;

const folder = mkdtempSync(join(tmpdir(), "oatc-bench-"));
const site = await serve();

/** Opens a page on a file that has this text. */
async function pageWith(name: string, text: string): Promise<Page> {
  const page = await site.browser.newPage({ viewport: { width: 1440, height: 900 } });
  await page.goto(site.address);
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), page.click("#open")]);
  await chooser.setFiles({ name, mimeType: "text/plain", buffer: Buffer.from(text) });
  await page.waitForTimeout(1500);
  return page;
}

/** The milliseconds from the next event of this `type` until the element `id` changes to match `done`. */
function watch(page: Page, type: string, id: string, done: string): Promise<() => Promise<number>> {
  const watching = page.evaluateHandle(({ type, id, done }) => {
    const element = document.getElementById(id) ?? document.body;
    let start = 0;
    addEventListener(type, (event) => (start = event.timeStamp), { once: true, capture: true });
    const time = new Promise<number>((resolve) => {
      new MutationObserver(() => {
        if (start > 0 && new RegExp(done).test(element.textContent)) resolve(performance.now() - start);
      }).observe(element, { childList: true });
    });
    return { time };
  }, { type, id, done });
  return watching.then((handle) => () => handle.evaluate(({ time }) => time));
}

function size(): void {
  const bytes = readdirSync("dist").reduce((sum, name) => sum + gzipSync(readFileSync(`dist/${name}`)).length, 0);
  console.log(`| All of the site, with gzip | ${(bytes / 1e6).toFixed(2)} MB | | |`);
}

async function typing(): Promise<void> {
  const text = execFileSync("python3", ["../benches/generate.py", "oat", "2000"], { encoding: "utf8" });
  const line = text.slice(0, text.indexOf("  return", text.length / 2)).split("\n").length;
  const best = Array.from(TYPED, () => Infinity);
  for (let round = 0; round < ROUNDS; round++) {
    const page = await pageWith("large.oat", text);
    await page.focus("#editor .cm-content");
    for (const key of ["Control+Alt+g", ...String(line).split(""), "Enter"]) await page.keyboard.press(key);
    await page.waitForTimeout(1000);
    for (const [index, key] of Array.from(TYPED).entries()) {
      const time = await watch(page, "keydown", "problems", "");
      // A `)` would only step over the one that the editor has put there.
      await page.keyboard.press(key === ")" ? "Space" : key);
      best[index] = Math.min(best[index] ?? Infinity, await time());
      if (key === ")") await page.keyboard.press("ArrowRight");
      await page.waitForTimeout(120);
    }
    await page.close();
  }
  best.sort((one, other) => one - other);
  console.log(`| From a key to its diagnostics, in 2,000 lines: the median key | ${best[best.length >> 1]?.toFixed(0) ?? ""} ms | | |`);
  console.log(`| The same, for the slowest key | ${best.at(-1)?.toFixed(0) ?? ""} ms | | |`);
}

/** Gives the ratio of the page's time, from the click on Run, to the command's. */
async function race(name: string, text: string): Promise<number> {
  writeFileSync(join(folder, name), text);
  let [ours, theirs] = [Infinity, Infinity];
  for (let round = 0; round < ROUNDS; round++) {
    const page = await pageWith(name, text);
    const time = await watch(page, "click", "status", "^Exit");
    await page.click("#run");
    ours = Math.min(ours, await time());
    const shown = await page.locator(".block-of-output").allTextContents();
    await page.close();
    const start = performance.now();
    const printed = execFileSync(OATC, ["run", "-q", "--interpret", join(folder, name)], { encoding: "utf8" });
    theirs = Math.min(theirs, performance.now() - start);
    if (printed !== shown.join("")) throw new Error(`${name} prints something else in the page`);
  }
  console.log(`| ${name} | ${ours.toFixed(0)} ms | ${theirs.toFixed(0)} ms | ${(ours / theirs).toFixed(2)} |`);
  return ours / theirs;
}

async function running(): Promise<void> {
  const names = readdirSync("../benches/programs").filter((name) => name.endsWith(".oat"));
  let product = 1;
  for (const name of names) {
    const text = readFileSync(`../benches/programs/${name}`, "utf8");
    product *= await race(name, text.replace(/(?<=var size = )\d+/, (size) => String(Math.floor(Number(size) / 10))));
  }
  console.log(`| **Geometric mean** | | | **${(product ** (1 / names.length)).toFixed(2)}** |`);
  const emit = ["build", "--emit=ll", "--ir=lite", "-o", "-", "../benches/loops/calls.oat"];
  await race("calls.ll", execFileSync(OATC, emit, { encoding: "utf8" }));
}

console.log("| Measure | Playground | Command | Ratio |\n|---|---|---|---|");
size();
await typing();
await running();
await site.close();
rmSync(folder, { recursive: true });
