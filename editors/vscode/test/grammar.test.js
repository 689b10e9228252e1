// Tests the grammar with the engine that VS Code itself uses.

const assert = require("node:assert/strict");
const { readFileSync, readdirSync } = require("node:fs");
const { join } = require("node:path");
const { before, test } = require("node:test");
const oniguruma = require("vscode-oniguruma");
const { INITIAL, Registry } = require("vscode-textmate");

const repository = (path) => join(__dirname, "../../..", path);
const read = (path) => readFileSync(repository(path), "utf8");
let grammar;

before(async () => {
  await oniguruma.loadWASM(readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm")));
  const loadGrammar = async () => JSON.parse(read("editors/vscode/syntaxes/oat.tmLanguage.json"));
  grammar = await new Registry({ onigLib: Promise.resolve(oniguruma), loadGrammar }).loadGrammar("source.oat");
});

/** Each piece of `text` that is not blank, with its innermost scope. */
function pieces(text) {
  let state = INITIAL;
  const all = text.split("\n").flatMap((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    return tokens.map((token) => [line.slice(token.startIndex, token.endIndex).trim(), token.scopes.at(-1)]);
  });
  return all.filter(([piece]) => piece);
}

test("each kind of token has its scope", () => {
  for (const [text, piece, scope] of [
    ["if? (Node n = next) {}", "if?", "keyword.control"],
    ["if? (Node n = next) {}", "Node", "entity.name.type"],
    ["iffy = format(returned);", "iffy", "variable.other"],
    ["iffy = format(returned);", "format", "entity.name.function"],
    ["while (x1 < 0xFF)", "x1", "variable.other"],
    ["while (x1 < 0xFF)", "0xFF", "constant.numeric"],
    ["a [&] b", "[&]", "keyword.operator"],
    ["a >>> b", ">>>", "keyword.operator"],
    ['"a\\"b" c', "c", "variable.other"],
    ['"a\\255"', "\\255", "constant.character.escape"],
    ['"a\\256"', "\\2", "invalid.illegal.escape"],
    ['"/* a\nb" c', "b", "string.quoted.double"],
    ["/* a /* b */\nc */ d", "c", "comment.block"],
    ['/* " /* b */ c */ d', "d", "variable.other"],
    ["// a", "// a", "invalid.illegal.line-comment"],
  ]) {
    assert.equal(new Map(pieces(text)).get(piece), `${scope}.oat`, text);
  }
});

test("it knows the compiler's reserved words and built-ins", () => {
  const words = (path, pattern) => [...read(path).matchAll(pattern)].map((found) => found[1]);
  const reserved = ["if?", ...words("src/compiler/syntax/token.rs", /\("([a-z]+)", Self::/g)];
  const builtins = words("src/compiler/builtin.rs", /=> "([a-z_]+)",/g);
  assert.deepEqual([reserved.length, builtins.length], [18, 8]);
  for (const word of reserved) assert.match(pieces(`${word}(`)[0][1], /^(keyword|storage|constant|support\.type)/);
  for (const word of builtins) assert.deepEqual(pieces(word), [[word, "support.function.oat"]]);
});

test("in the examples, only punctuation has no scope", () => {
  for (const name of readdirSync(repository("examples")).filter((name) => name.endsWith(".oat"))) {
    const found = pieces(`${read(`examples/${name}`)}\nlast`);
    assert.deepEqual(found.at(-1), ["last", "variable.other.oat"], name);
    for (const [piece, scope] of found) {
      assert.doesNotMatch(scope, /^invalid/, name);
      if (scope === "source.oat") assert.match(piece, /^[\s()[\]{},;.]+$/, name);
    }
  }
});
