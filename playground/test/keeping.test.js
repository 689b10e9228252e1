// Checks that no text is lost: in a reload, to a link, to another tab, or to something too large.

import assert from "node:assert/strict";
import fs from "node:fs";
import { deflateSync } from "node:zlib";
import { example, holds, inPage, inProgram, openFile, paste, press, savedFile, shows, site } from "./support.js";

const linkTo = (json) => `${site.address}#v1/${deflateSync(json).toString("base64url")}`;

inPage("work survives a reload, a link, an example and a new tab", async (page) => {
  await paste(page, "/* mine é😀 */");
  await page.getByLabel("Edition").selectOption("v1");
  await page.reload();
  await holds(page, "/* mine é😀 */");
  await press(page, "Share");
  const link = await page.getByLabel("The link").inputValue();
  await page.keyboard.press("Escape");
  await paste(page, "/* mine, later */");

  await page.goto(link);
  await holds(page, "/* mine é😀 */");
  assert.equal(await page.getByLabel("Edition").inputValue(), "v1");
  await paste(page, "/* the link, edited */");
  await example(page, "Hello");
  const other = await page.context().newPage();
  await other.goto(site.address);
  await holds(other, "/* the link, edited */");
  await press(other, "My work");
  await shows(other, ".draft code", "/* the link, edited */\n/* mine, later */");
});

inPage("two tabs that edit one draft keep both versions", async (page) => {
  await paste(page, "/* first */");
  await page.reload();
  const other = await page.context().newPage();
  await other.goto(site.address);
  for (const [tab, text] of [[other, "/* there */"], [page, "/* here */"]]) {
    await paste(tab, text);
    await press(tab, "My work");
  }
  await shows(page, ".draft code", "/* here */\n/* there */");
  page.once("dialog", (dialog) => dialog.accept());
  await press(page, /^Delete/);
  await shows(page, ".draft code", "/* here */");
});

inPage("a link and a draft of version 1 open", async (page) => {
  const { link, storage } = JSON.parse(fs.readFileSync("test/version-1.json", "utf8"));
  await page.goto(site.address + link);
  await holds(page, /^define i64 @gap/);
  await holds(page, /^int gap/, "#beside");
  assert.deepEqual([await page.inputValue("#args"), await page.inputValue("[name=boolOps]")], ["1 2", "eager"]);
  await page.evaluate((items) => Object.assign(localStorage, items), storage);
  await press(page, "My work");
  await press(page, /^church.lam/);
  await holds(page, "(\\x. x) λ");
  assert.equal(await page.inputValue("[name=strategy]"), "need");
});

inPage("a link that cannot be read says so, and leaves the work", async (page) => {
  await paste(page, "/* mine */");
  const sound = linkTo(JSON.stringify({ kind: "oat", text: inProgram("print_int(12345);") }));
  for (const [link, message] of [
    [sound.slice(0, -5), /damaged/],
    [sound.replace(/.{20}$/, "A$&"), /damaged/],
    [`${site.address}#%`, /damaged/],
    [linkTo(`{"kind":"oat","text":"${" ".repeat(20e6)}"}`), /damaged/],
    [linkTo("null"), /no right kind/],
    [linkTo('{"kind":"oat","text":3}'), /wrong text/],
    [linkTo('{"kind":"oat","edition":"v9"}'), /wrong edition/],
    [sound.replace("#v1", "#v2"), /newer playground/],
  ]) {
    await page.goto(link);
    await shows(page, "#notice", message);
    await press(page, "Dismiss");
    await holds(page, "/* mine */");
  }
  await page.goto(`${sound}).%20`);
  await holds(page, /12345/);
});

inPage("files open however they were saved, and save", async (page) => {
  await openFile(page, "my file.oat", Buffer.from('\ufeff/* é */\r\n/* test\r\nstd = "v1"\r\n*/', "utf16le"));
  await holds(page, /^\/\* é \*\/\n/);
  assert.equal(await page.getByLabel("Edition").inputValue(), "v1");
  await openFile(page, "OUT.LL", Buffer.from("; caf\xe9", "latin1"));
  await shows(page, "[aria-current=true]", "My IR");
  await paste(page, "/* typed beside */", "#beside");
  await openFile(page, "t.oat", Buffer.from("/* beside */"), "#open-beside");
  await holds(page, "/* beside */", "#beside");
  await press(page, "My work");
  await press(page, /^OUT.LL/);
  await holds(page, "/* typed beside */", "#beside");
  await openFile(page, "a.out", Buffer.from([127, 69, 76, 70, 0]));
  await shows(page, "#notice", /not a text file/);
  assert.deepEqual(await savedFile(page), { name: "OUT.LL", text: "; café" });
});

inPage("a huge paste is kept in the editor, and says what cannot be done with it", async (page) => {
  const text = "global g = 1;\n".repeat(500_000);
  await paste(page, text);
  await shows(page, "#problems", /too large for the playground/);
  await shows(page, "#notice", /Save it as a file/);
  assert.ok((await savedFile(page)).text === text);
  await paste(page, inProgram("print_int(1);\n".repeat(5000)));
  await shows(page, "#panes-note", /too large to draw/);
});

inPage("whatever a program does, it ends with a message, and the next one runs", async (page) => {
  const cells = "struct C { C? next } ";
  for (const [text, message] of [
    [inProgram(`print_int(${"-(".repeat(5900)}1${")".repeat(5900)});`), /nested too deeply|^1Exit/],
    [inProgram(`print_int(${"-(".repeat(50_000)}1${")".repeat(50_000)});`), /nested/],
    ["int program() { return 1 + program(); }", /Stack overflow/],
    [inProgram('while (argc > 0) { print_string("and on\\n"); }'), /stopped after 200000 lines/],
    [inProgram('while (argc > 0) { print_string("and on"); }'), /stopped after 4 MiB/],
    [inProgram("var a = new int[1 << 33];"), /Out of memory/],
    [cells + inProgram("var c = C null; while (argc > 0) { c = new C{next = c}; }"), /Out of memory|more memory/],
    [inProgram("print_int(42);"), /^42Exit status 0/],
  ]) {
    await paste(page, text);
    await press(page, "Run");
    await shows(page, "#run", "Run");
    assert.match((await page.textContent("#output")).slice(-3000), message);
    assert.ok((await savedFile(page)).text === text);
  }
});

inPage("a panic gives a message, and the compiler starts again", async (page) => {
  await page.evaluate(() => {
    const post = Worker.prototype.postMessage;
    Worker.prototype.postMessage = function (message) {
      post.call(this, message.work?.text === "/* panic */" ? { ...message, question: "unheard of" } : message);
    };
  });
  await paste(page, "/* panic */");
  await shows(page, "#problems", /oatc has a bug.*keep to the protocol/s);
  await page.keyboard.type(" ");
  await shows(page, "#problems", "No problems.");
});

inPage("programs, names and output stay text", async (page) => {
  const markup = "<img src=x onerror=alert(1)>&amp;";
  await openFile(page, `${markup}(.oat`, Buffer.from(inProgram(`var s = "${markup}"; print_string(s); s = argv[9];`)));
  await shows(page, ".derivation", /<img src=x/);
  await press(page, "Run");
  await shows(page, ".block-of-output", markup);
  await shows(page, ".report .link", `${markup}(.oat:2:67`);
  await paste(page, `/* ${markup} */ int f() { return "${markup}"; }`);
  await shows(page, "#problems", /<img src=x/);
  await press(page, "My work");
  await shows(page, ".draft", /<img src=x.*<img src=x/);
  assert.equal(await page.locator("img:not(.cm-widgetBuffer)").count(), 0);
});
