// Opens oatc's pages in headless Chromium. OATC names the executable, and CHROMIUM the browser.
"use strict";

const assert = require("node:assert/strict");
const { execFileSync, spawnSync } = require("node:child_process");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { after, before, test } = require("node:test");
const { chromium } = require("playwright-core");

const repository = path.join(__dirname, "../..");
const oatc = process.env.OATC ?? path.join(repository, "target/debug/oatc");
const folder = fs.mkdtempSync(path.join(os.tmpdir(), "oatc-pages-"));
const branch = path.join(repository, "tests/cases/run/lecture_branch.oat");
let browser;

before(async () => {
  browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium" });
});
after(async () => {
  await browser.close();
  fs.rmSync(folder, { recursive: true });
});

/** Runs `check` on a page, which must fetch nothing and log no error. */
async function withPage(file, check) {
  const page = await browser.newPage({ viewport: { width: 1600, height: 900 }, offline: true });
  const troubles = [];
  page.on("console", (message) => troubles.push(message.text()));
  page.on("pageerror", (error) => troubles.push(error.message));
  page.on("request", (request) => request.isNavigationRequest() || troubles.push(request.url()));
  await page.goto(`file://${file}`);
  await check(page);
  assert.deepEqual(troubles, []);
  await page.close();
}

function explained(program) {
  const file = path.join(folder, "page.html");
  execFileSync(oatc, ["explain", "--quiet", "--format=html", program, "-o", file]);
  return file;
}

function saved(text) {
  const file = path.join(folder, "t.oat");
  fs.writeFileSync(file, text);
  return file;
}

const lit = (page, pane, classes = ".lit") => page.locator(`.${pane} :is(${classes}):visible`).allTextContents();

test("pointing at a piece of any pane lights up the others", () =>
  withPage(explained(branch), async (page) => {
    for (const piece of [
      page.locator(".source span:visible", { hasText: /^y$/ }),
      page.locator(".derivation summary:visible", { hasText: "⊢ y : bool" }),
      page.locator(".stream p:visible", { hasText: "%y.7 = load" }),
      page.locator(".graph g[data-n]:visible", { hasText: "%y.7 = load" }),
    ]) {
      await page.locator(".source span:visible", { hasText: /^0$/ }).hover();
      assert.deepEqual(await lit(page, "source"), ["0"]);
      await piece.hover();
      const instructions = ["%y.7 = load i1, i1* %y.addr", "br i1 %y.7, label %right.4, label %then.1"];
      assert.deepEqual(await lit(page, "source"), ["y"]);
      assert.match((await lit(page, "derivation")).join(), /^TYP_LOCAL G;L1 ⊢ y : bool/);
      assert.deepEqual(await lit(page, "stream"), instructions);
      assert.deepEqual(await lit(page, "graph"), instructions);
    }
    await page.locator(".source span:visible", { hasText: "&" }).hover();
    assert.equal((await lit(page, "source", ".lit, .within")).join(""), "x & !y");
  }));

test("the translation and the declaration can be switched", () =>
  withPage(explained(branch), async (page) => {
    const count = (selector, hasText) => page.locator(`${selector}:visible`, { hasText }).count();
    const counts = async () => [await count(".stream p", "br i1"), await count(".stream p", "= xor"), await count(".word", "true")];
    assert.deepEqual(await counts(), [3, 0, 3]);
    await page.getByLabel("Eager").check();
    assert.deepEqual(await counts(), [1, 2, 1]);
    await page.getByLabel("Declaration").selectOption({ index: 1 });
    assert.equal(await count(".stream p", "@oat.pick"), 1);
  }));

test("the keyboard reaches every pane, and folds", () =>
  withPage(explained(branch), async (page) => {
    const pane = () => page.evaluate(() => document.activeElement.closest(".pane").className);
    await page.locator("#theme").focus();
    for (const name of ["source", "derivation", "stream", "graph"]) {
      do await page.keyboard.press("Tab");
      while (await page.evaluate(() => document.activeElement.matches("button")));
      assert.equal(await pane(), `pane ${name}`);
    }
    await page.locator(".derivation summary").first().focus();
    await page.keyboard.press("ArrowDown");
    await page.keyboard.press("ArrowDown");
    assert.deepEqual(await lit(page, "source"), ["var z = ", ";"]);
    await page.keyboard.press("ArrowLeft");
    await page.keyboard.press("ArrowDown");
    assert.match((await lit(page, "derivation")).join(), /^TYP_IF/);
  }));

const box = (page, selector) => page.locator(`${selector}:visible`).first().boundingBox();

test("the graph of every function opens on its entry block", () =>
  withPage(explained(path.join(repository, "examples/sudoku.oat")), async (page) => {
    await page.setViewportSize({ width: 1500, height: 950 });
    await page.reload();
    const titles = await page.locator("option", { hasText: "->" }).allTextContents();
    assert.ok(titles.length > 5);
    for (const label of titles) {
      await page.getByLabel("Declaration").selectOption({ label });
      const [entry, view] = [await box(page, ".graph .block"), await box(page, ".graph .scroll")];
      assert.ok(entry.x >= view.x && entry.x + entry.width <= view.x + view.width && entry.y >= view.y, label);
    }
  }));

test("a graph of eight blocks is shown whole, and can be zoomed and dragged", () => {
  const text = "int f(int n) {\nwhile (n > 0 & n < 9) { if (n == 1 | n == 5) { n = n - 3; } else { n = n - 1; } }\nreturn n;\n}\n";
  return withPage(explained(saved(text)), async (page) => {
    assert.ok((await page.locator(".block:visible").count()) >= 8);
    const [whole, view] = [await box(page, ".graph svg"), await box(page, ".graph .scroll")];
    assert.ok(whole.width <= view.width && whole.y >= view.y && whole.y + whole.height <= view.y + view.height);
    for (let count = 0; count < 4; count++) await page.getByLabel("Make the graph larger").click();
    const large = await box(page, ".graph svg");
    assert.ok(Math.abs(large.width / whole.width - 1.25 ** 4) < 0.01);
    await page.mouse.move(view.x + 200, view.y + 200);
    await page.mouse.down();
    await page.mouse.move(view.x + 150, view.y + 120, { steps: 2 });
    await page.mouse.up();
    const moved = await box(page, ".graph svg");
    assert.deepEqual([large.x - moved.x, large.y - moved.y].map(Math.round), [50, 80]);
    await page.locator(".graph g[data-n]:visible").first().press("0");
    assert.ok(Math.abs((await box(page, ".graph svg")).width - whole.width) < 2);
  });
});

test("with bars, premises stand side by side above their conclusion, one statement at a time", () =>
  withPage(explained(branch), async (page) => {
    const judgment = (hasText) => page.locator(".derivation [data-n]:visible", { hasText });
    await page.getByRole("button", { name: "Bars" }).click();
    assert.equal(await judgment("⊢ x : bool").count(), 0);
    await judgment("TYP_IF").click();
    const [left, right, both] = await Promise.all(["⊢ x : bool", "⊢ !y : bool", "⊢ x & !y : bool"].map((text) => judgment(text).boundingBox()));
    assert.ok(left.x + left.width <= right.x && right.y + right.height <= both.y + 1 && both.x <= left.x);
    await page.locator(".source span:visible", { hasText: /^0$/ }).hover();
    assert.deepEqual([await judgment("⊢ 0 : int").count(), await judgment("TYP_IF").count()], [1, 0]);
    await page.getByRole("button", { name: "Around it" }).click();
    assert.equal(await judgment("TYP_FDECLOK").count(), 1);
  }));

test("panes can be resized and hidden", () =>
  withPage(explained(branch), async (page) => {
    const width = async (pane) => Math.round((await box(page, `.pane.${pane}`)).width);
    const [before, grip] = [await width("source"), await box(page, "section > .grip")];
    await page.mouse.move(grip.x, 400);
    await page.mouse.down();
    await page.mouse.move(grip.x + 200, 400, { steps: 4 });
    await page.mouse.up();
    assert.ok(Math.abs((await width("source")) - before - 200) <= 2);
    await page.locator(".source span:visible").first().focus();
    await page.keyboard.press("Shift+ArrowLeft");
    assert.ok(Math.abs((await width("source")) - before - 160) <= 2);

    for (const name of ["Source", "Derivation", "Stream"]) await page.getByRole("checkbox", { name }).uncheck();
    assert.equal(await width("graph"), 1600);
    assert.equal(await page.locator(".grip:visible").count(), 0);
    await page.getByRole("checkbox", { name: "Source" }).check();
    assert.ok(Math.abs((await width("source")) - before - 160) <= 2);
  }));

test("the source does not wrap, and it and the IR are coloured", () =>
  withPage(explained(saved(`int f() {\nreturn ${"1 + ".repeat(60)}2; /* x */\n}\n`)), async (page) => {
    const heights = await page.locator(".source p").evaluateAll((lines) => lines.map((line) => line.offsetHeight));
    assert.equal(new Set(heights).size, 1);
    for (const [pane, words] of [["source", ["return", "int", "2"]], ["stream", ["ret", "i64", "2"]], ["graph", ["ret", "i64", "2"]]]) {
      const colourOf = (word) =>
        page.locator(`.${pane} :is(i, tspan):visible`, { hasText: new RegExp(`^${word}$`) }).first().evaluate((part) => getComputedStyle(part).color);
      assert.equal(new Set(await Promise.all(words.map(colourOf))).size, 3, pane);
    }
  }));

test("it is light or dark", () =>
  withPage(explained(branch), async (page) => {
    const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    assert.equal(await background(), "rgb(255, 255, 255)");
    await page.emulateMedia({ colorScheme: "dark" });
    assert.equal(await background(), "rgb(20, 24, 29)");
    await page.locator("#theme").click();
    assert.equal(await background(), "rgb(255, 255, 255)");
  }));

test("program text stays text", () => {
  const statement = String.raw`print_string("</script><img src=x> \" \\ %MENU% _ { &amp;");`;
  return withPage(explained(saved(`void f() {\n${statement}\nreturn;\n}\n`)), async (page) => {
    assert.equal(await page.locator(".source p").nth(1).textContent(), statement);
  });
});

test("the end of a function of 1,000 lines is found and unfolded", () => {
  const lines = Array.from({ length: 1000 }, (_, n) => `if (a[${n}] > n | n == 1) { n = n + ${5000 + n}; }`);
  return withPage(explained(saved(`int f(int[] a, int n) {\n${lines.join("\n")}\nreturn n;\n}\n`)), async (page) => {
    await page.locator(".source span", { hasText: /^5999$/ }).focus();
    assert.match((await lit(page, "derivation")).join(), /^TYP_INT G;L0 ⊢ 5999 : int/);
    await page.keyboard.press("ArrowUp");
    assert.match((await lit(page, "graph")).join(), /add i64 %n.\d+, 5999/);
  });
});

test("a .ll file has each error under its line, and its lines light up its graph", () => {
  const file = path.join(folder, "page.html");
  const faulty = path.join(repository, "docs/programs/larger.ll");
  assert.equal(spawnSync(oatc, ["explain", "--format=html", faulty, "-o", file]).status, 1);
  return withPage(file, async (page) => {
    assert.match(await page.locator("p[data-line='11'] + .finding").textContent(), /entry → join does not define %result/);
    await page.locator(".listing p[data-line='8'] span").first().hover();
    assert.deepEqual(await lit(page, "graph"), ["%result = add i64 %n, 0"]);
  });
});

test("a contest's pages have a chart and a matrix", async () => {
  const example = path.join(repository, "examples/contest");
  const output = path.join(folder, "contest");
  execFileSync(oatc, ["grade", `${example}/assignment.toml`, `${example}/submissions`, "-o", output], { stdio: "ignore" });
  await withPage(path.join(output, "leaderboard.html"), async (page) => {
    const widths = await page.locator(".chart .bar").evaluateAll((bars) => bars.map((bar) => bar.clientWidth));
    assert.equal(widths.length, 6);
    assert.deepEqual(widths, widths.toSorted((one, other) => one - other));
    assert.ok(widths[0] > 20 && widths[5] > 1.5 * widths[0]);
  });
  await withPage(path.join(output, "index.html"), async (page) => {
    await page.locator("#matrix-1 td.fail").click();
    assert.match(await page.locator("#which").textContent(), /^hasty, t-\w+\.oat, by keen$/);
    assert.equal(await page.locator("#matrix-1 td.own").count(), 3);
  });
});

test("the gradebook says why a test failed", () => {
  const example = path.join(repository, "examples/assignment");
  execFileSync(oatc, ["grade", `${example}/assignment.toml`, `${example}/submissions`, "-o", folder], { stdio: "ignore" });
  return withPage(path.join(folder, "index.html"), async (page) => {
    assert.match(await page.locator("#most-failed li").first().textContent(), /1 of 2: .*\(Shifts\)/);
    const bars = await page.locator(".histogram > div").evaluateAll((all) => all.map((bar) => bar.firstChild.textContent));
    assert.equal(bars.join(""), "1000000101");
    const subtotals = await page.locator("#scores tbody tr").last().locator("td").allTextContents();
    assert.deepEqual(subtotals.slice(0, 4), ["70", "30", "30", "10"]);
    await page.locator("td.fail").last().click();
    assert.equal(await page.locator("#which").textContent(), "swapped-shifts, tests/shifts/logical.oat");
    assert.match(await page.locator("#why").textContent(), /status 255, not 15/);
  });
});
