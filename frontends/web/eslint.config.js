import js from "@eslint/js";
import globals from "globals";

// Text must never become markup.
const markup = ["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({ property }));

export default [
  js.configs.recommended,
  { rules: { eqeqeq: "error", "prefer-const": "error", "no-restricted-properties": ["error", ...markup] } },
  { files: ["page/**"], languageOptions: { globals: globals.browser } },
  { files: ["site/**"], languageOptions: { globals: globals.serviceworker } },
  { files: ["bundle.js", "benchmarks/**", "browser-tests/**"], languageOptions: { globals: globals.node } },
];
