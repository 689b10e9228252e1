// Names that are not declared are left to the type checker, which knows each script's globals.
const { recommended } = require("@eslint/js").configs;

module.exports = [recommended, { rules: { "no-undef": "off" } }];
