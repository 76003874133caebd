// Production builds of app/ for a browser, each with the least configuration that its bundler allows.
// Each takes the project's `path` function and leaves index.html and its scripts in `folder`.

import { copyFileSync } from "node:fs";
import { promisify } from "node:util";
import { rollup } from "rollup";
import { importTool } from "../support/runtimes.js";

const ENTRIES = ["page.js", "worker.js"];

async function buildWithVite(path, folder) {
  const { build } = await importTool("vite");
  const warnings = [];
  // A busy machine draws a remark on timings.
  const warn = (message) => message.includes("PLUGIN_TIMINGS") || warnings.push(message);
  await build({
    root: path(),
    base: "./",
    configFile: false,
    logLevel: "warn",
    customLogger: { info() {}, warn, warnOnce: warn, error: warn },
    // The test's own input is large.
    build: { outDir: path(folder), chunkSizeWarningLimit: 1000 },
  });
  return warnings;
}

async function buildWithWebpack(path, folder) {
  const { default: webpack } = await importTool("webpack");
  const stats = await promisify(webpack)({
    mode: "production",
    context: path(),
    entry: { page: "./page.js" },
    output: { path: path(folder), publicPath: `/${folder}/` },
    performance: false,
  });
  copyFileSync(path("index.html"), path(folder, "index.html"));
  return [...stats.compilation.errors, ...stats.compilation.warnings].map(String);
}

async function buildWithEsbuild(path, folder) {
  const { build } = await importTool("esbuild");
  const entryPoints = ENTRIES.map((name) => path(name));
  const { warnings } = await build({ entryPoints, outdir: path(folder), bundle: true, minify: true, format: "esm" });
  copyFileSync(path("index.html"), path(folder, "index.html"));
  return warnings;
}

async function buildWithRollup(path, folder) {
  // Rollup finds no package without this plugin.
  const { nodeResolve } = await importTool("@rollup/plugin-node-resolve");
  const warnings = [];
  const input = ENTRIES.map((name) => path(name));
  const bundle = await rollup({ input, plugins: [nodeResolve()], onwarn: ({ message }) => warnings.push(message) });
  await bundle.write({ dir: path(folder) });
  copyFileSync(path("index.html"), path(folder, "index.html"));
  return warnings;
}

/** Each returns its warnings. */
export const BUNDLERS = {
  vite: buildWithVite,
  webpack: buildWithWebpack,
  esbuild: buildWithEsbuild,
  rollup: buildWithRollup,
};
