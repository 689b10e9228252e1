// Checks that the WebAssembly build gives the command's results. OATC names the command.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { instantiate } from "../out/instance.js";
import { blank } from "../out/work.js";

const oatc = path.resolve(process.env.OATC ?? "../target/debug/oatc");
const module = new WebAssembly.Module(fs.readFileSync("dist/oatc.wasm"));
const instance = await instantiate(module);

function ask(question, work, details = {}) {
  const streams = { stdout: "", stderr: "" };
  const reply = instance({ question, work, ...details }, ({ isError, text }) => (streams[isError ? "stderr" : "stdout"] += text));
  assert.equal(reply.crash, undefined);
  return { ...reply, ...streams };
}

/** Each file as the page would open it, with a way to run the command on it. */
function files(folder, kind, extension) {
  const paths = fs.readdirSync(`../${folder}`, { recursive: true }).filter((name) => name.endsWith(extension));
  return paths.map((relative) => {
    const { dir, base: name } = path.parse(`../${folder}/${relative}`);
    const { text, edition, boolOps } = ask("decode", blank(kind), { word: fs.readFileSync(`${dir}/${name}`, "latin1") }).answer;
    const command = (words, ...more) => spawnSync(oatc, [...words.split(" "), name, ...more], { cwd: dir, encoding: "utf8" });
    return { work: { ...blank(kind), name, text, edition: edition ?? "v2", boolOps: boolOps ?? "short" }, command };
  });
}

/** Gives whether there is no error. */
function checkAgrees(work, { stdout, stderr }) {
  const { problems } = ask("check", work).answer;
  const said = (stdout + stderr).split("\n").filter((line) => line.startsWith("{")).map((line) => JSON.parse(line));
  const expected = said.filter((one) => one.code !== "N0201").map((one) => one.rendered);
  assert.deepEqual(problems.map((one) => one.rendered), expected, work.name);
  return problems.every((one) => one.severity !== "error");
}

function runAgrees(work, { stdout, stderr, status }) {
  assert.deepEqual(ask("run", work), { answer: { status }, stdout, stderr }, work.name);
}

test("Oat programs get the same errors, IR, layout and output", () => {
  let ran = 0;
  const cases = files("tests/cases", "oat", ".oat");
  for (const { work, command } of cases) {
    const flags = `--std=${work.edition} --bool-ops=${work.boolOps}`;
    if (!checkAgrees(work, command(`check --message-format=json ${flags}`))) continue;
    for (const flavor of ["native", "lite"]) {
      const { stdout } = command(`build --emit=ll --ir=${flavor} -o - ${flags}`);
      assert.equal(ask("translate", { ...work, flavor }).answer, stdout, work.name);
    }
    const edits = ask("format", work).answer;
    const formatted = edits?.reduceRight((text, { from, to, insert }) => text.slice(0, from) + insert + text.slice(to), work.text);
    if (edits) assert.equal(formatted, spawnSync(oatc, ["fmt", "-"], { input: work.text, encoding: "utf8" }).stdout, work.name);
    if (ask("run", work).answer.status === null) continue;
    for (const args of [[], ["12", "é b"]]) {
      const quoted = args.map((word) => `'${word}'`).join(" ");
      runAgrees({ ...work, args: quoted }, command(`run -q --interpret ${flags}`, "--", ...args));
    }
    ran += 1;
  }
  assert.ok(cases.length > 150 && ran > 60, `${cases.length}, ${ran}`);
});

test("IR gets the same errors and output", () => {
  const cases = [...files("tests/ir", "ir", ".ll"), ...files("docs/programs", "ir", ".ll")];
  for (const { work, command } of cases) {
    if (!checkAgrees(work, command("check --message-format=json"))) continue;
    const ran = command("run -q --memory-limit=256 --fuel=5000000");
    if (ran.status !== 2 && !ran.stderr.includes("Out of fuel")) runAgrees(work, ran);
  }
  assert.ok(cases.length > 10);
});

test("lambda terms reduce alike by every strategy, and chains get the same verdicts", () => {
  for (const { work, command } of files("examples/lambda", "lambda", ".lam")) {
    for (const strategy of ["normal", "applicative", "cbv", "cbn", "need", "whnf"]) {
      const ran = command(`lambda -q --prelude --open --print=book --fuel=2000 --strategy=${strategy}`);
      runAgrees({ ...work, strategy, prelude: true, open: true, trace: false, fuel: "2000" }, ran);
    }
  }
  const chains = files("examples/lambda", "chains", ".lc");
  for (const { work, command } of chains) checkAgrees(work, command("lambda --check --message-format=json"));
  assert.ok(chains.length > 1);
});

test("places count as JavaScript's do, in any text", () => {
  for (const start of ["", "/* é 😀 \ud800 */ ", "\ufeff"]) {
    const work = { ...blank("oat"), text: `${start}int f(int old) { print_string("😀"); return old + true; }` };
    const [problem] = ask("check", work).answer.problems;
    assert.equal(work.text.slice(problem.from, problem.to), "true");
    const edits = ask("rename", work, { at: work.text.lastIndexOf("old"), word: "fresh" }).answer;
    assert.deepEqual(edits.map(({ from, to }) => work.text.slice(from, to)), ["old", "old"]);
  }
});

test("no question crashes, wherever the text is cut and the cursor is", () => {
  const questions = { oat: ["panes", "hover", "complete", "name", "format"], ir: ["panes", "compare"], lambda: ["walk"], chains: [] };
  const texts = { oat: "examples/calculator.oat", ir: "docs/programs/fill.ll", lambda: "examples/lambda/capture.lam", chains: "examples/lambda/steps.lc" };
  for (const [kind, file] of Object.entries(texts)) {
    const whole = fs.readFileSync(`../${file}`, "utf8").replace(/\by\b/, "ÿ😀");
    for (let cut = 0; cut <= whole.length; cut += Math.ceil(whole.length / 80)) {
      const work = { ...blank(kind), text: whole.slice(0, cut), beside: "int program() { return 0; }" };
      for (const question of ["check", "colours", ...questions[kind]]) {
        for (const at of [0, cut >> 1, cut, cut + 5]) ask(question, work, { at, until: cut + 9 });
      }
    }
  }
});
