import { once } from "node:events";
import { readFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { expect, test } from "vitest";
import { expectBytes } from "../support/expect.js";
import { libzstdCompress, libzstdDecompress } from "../support/libzstd.js";
import { importTool } from "../support/runtimes.js";
import { useProject } from "./project.js";
import { CONTENT, expectReport } from "./report.js";
import { startWorkerd } from "./workerd.js";

const path = useProject();

// The older date has no FinalizationRegistry.
test.each(["2024-01-01", "2026-01-01"])("workerd runs the job at compatibility date %s", async (date) => {
  const worker = await startWorkerd(path("edge.js"), path(date), date);
  try {
    expectReport(await (await fetch(worker.origin)).json(), { hasThreads: false });

    // workerd must not encode or decode a body a second time.
    const headers = { "content-encoding": "zstd", "accept-encoding": "zstd" };
    const [response] = await once(
      request(worker.origin, { method: "POST", headers }).end(libzstdCompress(CONTENT)),
      "response",
    );
    expect(response.headers["content-encoding"]).toBe("zstd");
    expectBytes(libzstdDecompress(await buffer(response), CONTENT.length), CONTENT);
  } finally {
    await worker.close();
  }
});

test("Vercel's edge runtime runs the job on modules that were compiled for it", async () => {
  const [{ build }, { EdgeRuntime }] = await Promise.all([importTool("esbuild"), importTool("edge-runtime")]);
  const modules = [];
  // As Vercel does, turn each `.wasm?module` import into a binding. A plain `.wasm` import fails the build.
  const bindModules = {
    name: "bind-modules",
    setup({ onResolve, onLoad }) {
      onResolve({ filter: /\.wasm\?module$/ }, ({ path, resolveDir }) => ({
        path: join(resolveDir, path.replace("?module", "")),
        namespace: "binding",
      }));
      onLoad({ filter: /./, namespace: "binding" }, ({ path }) => ({
        contents: `export default modules[${modules.push(new WebAssembly.Module(readFileSync(path))) - 1}];`,
      }));
    },
  };
  const { outputFiles } = await build({
    entryPoints: [path("edge.js")],
    bundle: true,
    write: false,
    globalName: "worker",
    conditions: ["edge-light", "browser"],
    plugins: [bindModules],
  });
  const [{ text }] = outputFiles;
  expect(/WebAssembly\.(compile|instantiate)|\beval\(|new Function/.exec(text)?.[0]).toBeUndefined();

  const runtime = new EdgeRuntime({
    codeGeneration: { strings: false, wasm: false },
    extend: (context) => Object.assign(context, { modules }),
  });
  const response = await runtime.evaluate(`${text}; worker.default.fetch()`);
  expectReport(await response.json(), { hasThreads: false });
});

test.each([
  ["edge", { conditions: ["workerd", "worker", "browser", "module"] }],
  ["edge-light", { conditions: ["edge-light", "browser", "module"] }],
  ["web", {}],
])("a CommonJS dependency that is bundled gets the %s build", async (folder, options) => {
  const { build } = await importTool("esbuild");
  const { metafile } = await build({
    stdin: { contents: 'require("zestd")', resolveDir: path() },
    bundle: true,
    write: false,
    metafile: true,
    external: ["*.wasm", "*.wasm?module"],
    ...options,
  });
  expect(Object.keys(metafile.inputs)).toContainEqual(expect.stringContaining(`zestd/dist/${folder}/index.js`));
});
