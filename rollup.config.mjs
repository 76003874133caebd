// Bundles tsc's output in build/js and the wasm in build/wasm into dist/, once for each platform.
// The entry points are those of the exports map in package.json.

import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { workerPlugins } from "./scripts/rollup-workers.js";

const manifest = JSON.parse(readFileSync("package.json", "utf8"));
const SOURCE = "build/js/src";

/** For each folder of dist/: its module format, and the suffix of the files that replace their plain namesakes. */
const PLATFORMS = {
  node: { format: "es", suffix: "node" },
  cjs: { format: "cjs", suffix: "node" },
  web: { format: "es", suffix: "web" },
  edge: { format: "es", suffix: "edge" },
};

/** Entries that nothing imports by name. */
const NODE_ONLY_ENTRIES = { cli: `${SOURCE}/cli/main.js` };

function targetsOf(value) {
  return typeof value === "string" ? [value] : Object.values(value ?? {}).flatMap(targetsOf);
}

/** The entries under dist/<platform>/, by name. `x.js` is built from src/x/index.ts. */
function entriesOf(platform) {
  const names = targetsOf(manifest.exports).flatMap(
    (target) => target.match(`^./dist/${platform}/([\\w-]+).js$`)?.[1] ?? [],
  );
  const entries = names.map((name) => [name, name === "index" ? `${SOURCE}/index.js` : `${SOURCE}/${name}/index.js`]);
  if (platform === "node") entries.push(...Object.entries(NODE_ONLY_ENTRIES));
  return Object.fromEntries(entries.filter(([, path]) => existsSync(path)));
}

/** Swaps in a platform's files, and makes up the modules of src/wasm/binaries.d.ts. */
function platformPlugin(platform, core) {
  return {
    name: "zestd-platform",
    resolveId(id, importer) {
      if (id === "@assemblyscript/loader")
        return { id: fileURLToPath(import.meta.resolve(id)), moduleSideEffects: false };
      const [, kind, name] = /^(base64|module|url):(.+)$/.exec(id) ?? [];
      const build = name?.replace(/^core\./, `${core}.`);
      if (kind === "module") return { id: `../wasm/${build}.wasm`, external: true };
      if (kind) return `\0${kind}:${build}`;
      if (!importer || !id.startsWith(".")) return null;
      const replacement = resolve(importer, "..", id.replace(/\.js$/, `.${PLATFORMS[platform].suffix}.js`));
      return existsSync(replacement) ? replacement : null;
    },
    load(id) {
      const [, kind, build] = /^\0(base64|url):(.+)$/.exec(id) ?? [];
      if (kind === "base64") return `export default "${readFileSync(`build/wasm/${build}.wasm`, "base64")}";`;
      // The path is joined at run time, or a bundler would take the file for an asset to copy.
      if (kind === "url")
        return `export default () => new URL(["..", "wasm", "${build}.wasm"].join("/"), import.meta.url);`;
      return null;
    },
  };
}

function bundle(platform, core, input) {
  return {
    input,
    external: (id) => id.startsWith("node:"),
    makeAbsoluteExternalsRelative: false,
    plugins: [platformPlugin(platform, core), ...workerPlugins(platform, platformPlugin(platform, core))],
    output: {
      dir: `dist/${platform}`,
      format: PLATFORMS[platform].format,
      generatedCode: "es2015",
      minifyInternalExports: false,
      chunkFileNames: ({ name }) =>
        name.includes("base64_") ? `${name.replace(/^.*base64_/, "")}-scalar.js` : `shared-[name].js`,
    },
    onwarn(warning) {
      throw new Error(warning.message);
    },
  };
}

function copyStaticFiles() {
  rmSync("dist", { recursive: true, force: true });
  for (const name of readdirSync("build/wasm").filter((file) => /\.(simd|scalar)\.wasm$/.test(file))) {
    cpSync(`build/wasm/${name}`, `dist/wasm/${name}`);
  }
  // TypeScript takes a declaration file's module format from the nearest package.json.
  cpSync("build/types", "dist/types", { recursive: true });
  cpSync("build/types", "dist/cjs/types", { recursive: true });
  writeFileSync("dist/cjs/package.json", JSON.stringify({ type: "commonjs", sideEffects: false }));
}

copyStaticFiles();

export default Object.keys(PLATFORMS).flatMap((platform) => {
  const { decompress, ...others } = entriesOf(platform);
  return [bundle(platform, "codec", others), bundle(platform, "decoder", { decompress })];
});
