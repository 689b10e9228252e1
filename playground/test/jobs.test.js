// Does each job of the playground as a user would.

import assert from "node:assert/strict";
import { comesTo, example, holds, inPage, inProgram, paste, press, shows } from "./support.js";

inPage("an error shows as one types, with its explanation and its fix", async (page) => {
  await paste(page, inProgram("print_int(1)"));
  await shows(page, "#problems", /error E\d+ at line 2: .*;/);
  await shows(page, "#panes-note", /no new derivation until the error on line 2/);
  await press(page, /^Explain E/);
  await shows(page, ".manual", /^E\d+/);
  await page.keyboard.press("Escape");
  await press(page, "Insert ;");
  await holds(page, inProgram("print_int(1);"));
  await shows(page, "#problems", "No problems.");
});

inPage("fix all makes the fixes that others hid", async (page) => {
  await paste(page, inProgram("if (argc > 1 && argc < 'a') argc++;"));
  await press(page, "Fix all");
  await holds(page, inProgram("if (argc > 1 & argc < 97) { argc = argc + 1; }"));
  await press(page, "Fix all");
  await shows(page, "#notice", /has a fix that is certain/);
});

inPage("hover, completion, rename and format", async (page) => {
  await paste(page, "struct P { int across }\nint f(P point) {   return point");
  await page.keyboard.type(".");
  await shows(page, ".cm-completionLabel", "across");
  await page.locator(".cm-completionLabel").click();
  await page.keyboard.type("; }");
  await press(page, "Format");
  await holds(page, /int f\(P point\) \{ return point.across; \}/);
  await page.focus("#editor .cm-content");
  for (const key of ["Control+Home", "End", "ArrowLeft", "ArrowLeft", "ArrowLeft", "F1"]) await page.keyboard.press(key);
  await shows(page, ".hover pre", "across : int");
  await page.keyboard.press("F2");
  await page.getByLabel("New name").fill("while");
  await page.keyboard.press("Enter");
  await shows(page, "dialog .refusal", /while/);
  await page.getByLabel("New name").fill("x");
  await page.keyboard.press("Enter");
  await holds(page, /int x \}[^]*return point.x;/);
});

inPage("a program that is typed as it is written comes out right, and Tab completes", async (page) => {
  await paste(page, " ");
  await page.keyboard.press("Backspace");
  await page.keyboard.type("void f(int n) {\nwhile (n > 0) {\nprint_i");
  await page.locator(".cm-completionLabel").first().waitFor();
  // A list that has only just appeared ignores keys.
  await page.waitForTimeout(300);
  await page.keyboard.press("Tab");
  await page.keyboard.type("(n);\n}\nreturn;\n}");
  await holds(page, "void f(int n) {\n  while (n > 0) {\n    print_int(n);\n  }\n  return;\n}");
});

inPage("a run has arguments and a status, and its error leads to its line", async (page) => {
  await paste(page, inProgram("print_string(argv[1]);\nif (argc == 3) { return 7; }\n  print_string(argv[5]);"));
  await page.getByLabel("Arguments").fill("'a b' c");
  await page.keyboard.press("Enter");
  await shows(page, "#output", "a bExit status 7.");
  await page.getByLabel("Arguments").fill("a");
  await press(page, "Run");
  await shows(page, "#output", /Out of bounds index 5 for array length 2[^]*Exit status 1/);
  await shows(page, ".cm-line.fault", "  print_string(argv[5]);");
  await press(page, "branch.oat:4:16");
  await page.keyboard.type("X");
  await holds(page, /print_string\(Xargv\[5\]\)/);
});

inPage("output comes as it is printed, and Stop ends an endless loop", async (page) => {
  await paste(page, inProgram('print_string("started"); while (argc > 0) {}'));
  for (const next of ["Edit its IR", "Oat"]) {
    await page.keyboard.press("Control+Enter");
    await shows(page, "#output", "started");
    await press(page, "Stop");
    await shows(page, "#output", "startedStopped.");
    await press(page, next);
    await shows(page, "#output", /^Press Run/);
  }
});

inPage("each switch changes the answers", async (page) => {
  await page.getByLabel("& and |").selectOption("eager");
  await shows(page, ".stream", /= xor/);
  await paste(page, inProgram("print_string(argv[0]);"));
  await page.keyboard.press("ArrowUp");
  await shows(page, ".stream", /icmp ult/);
  await page.locator("[name=flavor]").selectOption("lite");
  await shows(page, ".stream", /@check.index/);
  await paste(page, inProgram("print_int(length(argv));"));
  await page.getByLabel("Edition").selectOption("v1");
  await shows(page, "#problems", /length/);
});

inPage("the panes follow the cursor, and light up together with the text", async (page) => {
  await page.getByRole("checkbox", { name: "IR" }).check();
  const instructions = "%y.7 = load i1, i1* %y.addr\nbr i1 %y.7, label %right.4, label %then.1";
  await page.locator(".graph g[data-n]", { hasText: "%y.7 = load" }).hover();
  for (const pane of ["stream", "graph", "ir"]) await shows(page, `.${pane} .lit`, instructions);
  await shows(page, ".derivation .lit", /^TYP_LOCAL G;L1 ⊢ y : bool/);
  await shows(page, "#editor .lit", "y");
  await page.locator("#editor .constant", { hasText: "8" }).click();
  await shows(page, "#subject", /^program/);
  await shows(page, ".derivation .lit", /^TYP_INT G;L1 ⊢ 8 : int/);
  await press(page, "Bars");
  await shows(page, ".shown > summary", /^TYP_FOR/);
});

inPage("IR is checked, drawn, run and compared with its program", async (page) => {
  await example(page, "Faulty IR");
  await shows(page, "#problems", /does not define %result/);
  await shows(page, ".graph .lit", "%result = add i64 %n, 0");
  await example(page, "A bad store");
  await press(page, "Run");
  await shows(page, ".cm-line.fault", /store i64 7/);
  await example(page, "A wrong operator");
  await press(page, "Compare with Oat");
  await shows(page, "#output", /should return 6, but returned 30/);
  await press(page, "line 8 of your IR");
  await page.keyboard.press("Shift+End");
  await page.keyboard.type("%second = sub i64 %b, %a");
  await press(page, "Compare with Oat");
  await shows(page, "#output", /^They agree to the end/);
  await press(page, "Copy from the Oat tab");
  await holds(page, /^int pick/, "#beside");
  await press(page, "Compare with Oat");
  await shows(page, "#output", "Nothing was compared, because your IR has no function pick.");
});

inPage("a term is reduced by a strategy, or by the redex that is clicked", async (page) => {
  await press(page, "Lambda");
  await paste(page, "(\\x. 1) ((\\y. y) 2)");
  await page.getByLabel("Strategy").selectOption("cbv");
  await press(page, "Run");
  await shows(page, "#output", /\(λx. 1\) \[\(\(?λy. y\) 2\)?\]\n-> \[\(λx. 1\) 2\]\n-> 1/);
  await page.locator(".redex .redex").click();
  await shows(page, ".now", "-> 1(λx. 1) 2");
  await page.keyboard.press("Enter");
  await shows(page, "#walk .tally", /normal form: 1/);
  await press(page, "Start again");
  await press(page, /^Reduce redex 1/);
  await shows(page, "#walk pre", "   (λx. 1) ((λy. y) 2)\n-> 1");
});

inPage("a chain of steps is judged", async (page) => {
  await press(page, "My steps");
  await shows(page, "#verdicts", /^1 of 2 chains hold.*choose: holds.*captures `y`/s);
  await paste(page, "eval id : (\\x -> x) y =b> y");
  await shows(page, "#verdicts", /^1 of 1 chains hold/);
});

inPage("just the examples that are meant to have errors have them", async (page) => {
  await press(page, "Examples");
  const titles = await page.locator(".card b").allTextContents();
  await page.keyboard.press("Escape");
  assert.ok(titles.length > 15);
  for (const title of titles) {
    await page.locator("#problems").evaluate((pane) => pane.replaceChildren());
    await example(page, title);
    const isFaulty = ["A type error", "Faulty IR", "Two chains"].includes(title);
    await comesTo(async () => `${title}: ${await page.textContent("#problems")}`, isFaulty ? /: error/ : /: No problems/);
  }
});
