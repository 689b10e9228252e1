// Drives the built site in Chromium. Every page must log no error, and ask no other place for anything.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { serve } from "../out/serve.js";

export const site = await serve();
after(site.close);

export const inProgram = (statements) => `int program(int argc, string[] argv) {\n${statements}\nreturn 0;\n}\n`;

/** A test that gets a new browser profile, with the playground open. */
export function inPage(name, check, options = {}) {
  test(name, async () => {
    const context = await site.browser.newContext({ viewport: { width: 1440, height: 900 }, ...options });
    const troubles = [];
    context.on("console", (message) => message.type() === "error" && troubles.push(message.text()));
    context.on("weberror", (error) => troubles.push(error.error().stack));
    context.on("request", (request) => request.url().startsWith(site.address) || troubles.push(request.url()));
    const page = await context.newPage();
    await page.goto(site.address);
    await page.locator(".derivation .lit").waitFor();
    await check(page);
    assert.deepEqual(troubles, []);
    await context.close();
  });
}

/** Waits until `get` gives what is `expected`, or something that matches it. */
export async function comesTo(get, expected) {
  const check = expected instanceof RegExp ? assert.match : assert.deepEqual;
  for (const deadline = Date.now() + 60_000; ; await new Promise((resolve) => setTimeout(resolve, 25))) {
    try {
      return check(await get(), expected);
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

export const shows = (page, selector, expected) =>
  comesTo(async () => (await page.locator(selector).allTextContents()).join("\n"), expected);

/** Only for a text that is short enough to be drawn whole. */
export const holds = (page, expected, editor = "#editor") => shows(page, `${editor} .cm-line`, expected);

export async function paste(page, text, editor = "#editor") {
  await page.focus(`${editor} .cm-content`);
  await page.keyboard.press("Control+a");
  await page.locator(`${editor} .cm-content`).evaluate((content, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    content.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
  }, text);
}

export const press = (page, name) => page.getByRole("button", { name, exact: typeof name === "string" }).filter({ visible: true }).last().click();

export async function example(page, title) {
  await press(page, "Examples");
  await press(page, new RegExp(`^${title}`));
}

export async function savedFile(page) {
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, "Save")]);
  const chunks = await (await download.createReadStream()).toArray();
  return { name: download.suggestedFilename(), text: Buffer.concat(chunks).toString() };
}

export async function openFile(page, name, buffer, button = "#open") {
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), page.click(button)]);
  await chooser.setFiles({ name, mimeType: "text/plain", buffer });
}
