// Lints the extension with the help of its types, and its test as plain JavaScript.
const { defineConfig } = require("eslint/config");
const { recommended } = require("@eslint/js").configs;
const { strictTypeChecked } = require("typescript-eslint").configs;

module.exports = defineConfig([
  { ignores: ["out"] },
  {
    files: ["**/*.js"],
    extends: [recommended],
    languageOptions: { sourceType: "commonjs", globals: { __dirname: "readonly" } },
  },
  {
    files: ["src/*.ts"],
    extends: [recommended, strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: { "@typescript-eslint/explicit-function-return-type": "error" },
  },
]);
