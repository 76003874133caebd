import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";

/** TypeScript's grammar has no decorators on functions. Blanks of the same length keep positions right. */
const assemblyScript = {
  meta: { name: "assemblyscript" },
  preprocess: (text) => [text.replace(/@(inline|unmanaged)\b/g, (decorator) => " ".repeat(decorator.length))],
  postprocess: (messages) => messages.flat(),
};

export default [
  { ignores: ["**/build/", "**/dist/"] },
  js.configs.recommended,
  ...typescript.configs.recommended.map((config) => ({ ...config, files: ["**/*.ts"] })),
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  {
    files: ["**/*.ts"],
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  {
    files: ["assembly/**/*.ts"],
    processor: assemblyScript,
    // Its 64-bit literals are exact.
    rules: { "no-loss-of-precision": "off" },
  },
];
