// Checks every screen with axe-core, in light and dark and at three widths, and uses the keyboard alone.

import assert from "node:assert/strict";
import axe from "axe-core";
import { example, inPage, press, shows } from "./support.js";

async function audit(page, screen) {
  const { violations } = await page.evaluate("axe.run()");
  const found = violations.flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html} ${node.failureSummary}`));
  assert.deepEqual(found, [], screen);
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), `${screen} is too wide`);
}

for (const [width, colorScheme] of [[1800, "light"], [820, "light"], [360, "dark"], [1440, "dark"]]) {
  inPage(`each screen passes at ${width} pixels, in ${colorScheme}`, async (page) => {
    await page.evaluate(axe.source);
    await audit(page, "the first screen");
    await press(page, "Bars");
    await audit(page, "bars");
    for (const [title, button, sign, text] of [
      ["A type error", null, "#problems", /E0106/],
      ["A runtime error", "Run", "#output", /Exit/],
      ["A wrong operator", "Compare with Oat", "#output", /first divergence/],
      ["Church numerals", "Run", "#output", /Done/],
      ["Two chains", null, "#verdicts", /1 of 2/],
    ]) {
      await example(page, title);
      if (button) await press(page, button);
      await shows(page, sign, text);
      await audit(page, title);
    }
    for (const name of ["Examples", "My work", "Share", "Help", "Explain E0207"]) {
      await press(page, name);
      await page.locator("dialog[open]").waitFor();
      await audit(page, name);
      await page.keyboard.press("Escape");
    }
  }, { viewport: { width, height: 800 }, colorScheme });
}

inPage("the keyboard reaches every pane, and can leave the editor", async (page) => {
  const reached = new Set();
  for (let count = 0; count < 45; count++) {
    for (const key of ["Escape", "Tab"]) await page.keyboard.press(key);
    reached.add(await page.evaluate(() => document.activeElement.closest(".scroll, .cm-editor")?.closest(".pane").dataset.part));
  }
  assert.deepEqual([...reached].filter(Boolean), ["text", "below", "derivation", "stream", "graph"]);
});

inPage("the colours can be chosen, and the choice is kept", async (page) => {
  await press(page, "Light or dark");
  await page.reload();
  assert.equal(await page.evaluate(() => getComputedStyle(document.body).backgroundColor), "rgb(20, 24, 29)");
});
