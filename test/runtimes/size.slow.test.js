import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { importTool } from "../support/runtimes.js";
import { ROOT } from "./project.js";

// With splitting, the scalar build is a chunk of its own, which only an engine with no SIMD fetches.
test.each([
  ['export * from "zestd/decompress"', 16_000],
  ['export { compress, decompress } from "zestd"', 60_000],
])("%s is at most %i bytes, minified and gzipped", async (contents, limit) => {
  const { build } = await importTool("esbuild");
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: ROOT },
    bundle: true,
    minify: true,
    splitting: true,
    format: "esm",
    outdir: "unused",
    write: false,
  });
  const downloaded = outputFiles.filter(({ path }) => !path.includes(".scalar"));
  const size = downloaded.reduce((sum, file) => sum + gzipSync(file.contents, { level: 9 }).length, 0);
  console.log(`${contents}: ${size} bytes`);
  expect(size).toBeLessThanOrEqual(limit);
});
