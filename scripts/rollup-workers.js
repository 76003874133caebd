// Makes up "worker:script": the worker of `zestd/parallel` as a string, which needs no file and no bundler's help.

import { rollup } from "rollup";
import ts from "typescript";

const ID = "worker:script";
const ENTRY = "build/js/src/parallel/worker/main.js";

/** The pool sends each worker the compiled module, so the worker embeds none. */
const withoutWasm = {
  name: "zestd-without-wasm",
  resolveId: (id) => (id === "./source.js" ? "\0no-source" : null),
  load: (id) => (id === "\0no-source" ? "export function sourceAtHand() {} export function loadSource() {}" : null),
};

export function withoutComments(code) {
  const compilerOptions = { target: ts.ScriptTarget.ESNext, removeComments: true, alwaysStrict: false };
  return ts.transpileModule(code, { compilerOptions }).outputText;
}

/** No minifier looks inside a string, so the comments and the indentation go here. */
function compact(code) {
  return withoutComments(code).replace(/^ +/gm, "");
}

/** An expression whose value is the entry's default export. */
async function bundleWorker(plugins) {
  const build = await rollup({ input: ENTRY, plugins: [withoutWasm, ...plugins] });
  const { output } = await build.generate({ format: "iife", name: "serve", generatedCode: "es2015" });
  return `(() => {${compact(output[0].code)}return serve;})()`;
}

/** The same for every platform. */
let script;

/** `plugins` are those of the bundle for `platform`, a folder of dist/. */
export function workerPlugins(platform, plugins) {
  return [
    {
      name: "zestd-worker",
      resolveId: (id) => (id === ID ? `\0${ID}` : null),
      async load(id) {
        if (id !== `\0${ID}`) return null;
        const source = await (script ??= bundleWorker(plugins));
        // For pages whose Content-Security-Policy allows only workers from their own origin.
        // The space keeps tools from taking the wasm's exports for those of CommonJS.
        const file = `${source.replaceAll("exports.", "exports .")}(self);\n`;
        if (platform === "web") this.emitFile({ type: "asset", fileName: "parallel-worker.js", source: file });
        return `export default ${JSON.stringify(source)};`;
      },
    },
  ];
}
