// zestd against the other portable packages, in Chromium, Firefox and Bun.
// Arguments such as `firefox` choose engines. It needs the browsers, and `npm ci --prefix test/runtimes`.

import { copyFileSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { launchBrowser, openPage, serveFolder } from "../test/support/browser.js";
import { importTool, runIn } from "../test/support/runtimes.js";
import { loadFiles, loadRecords } from "./inputs.js";

const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));

/** The bytes taken from the start of each file. */
const SLICE_SIZE = 2 << 20;
/** Without these, browsers round their clocks. */
const ISOLATION = { "cross-origin-opener-policy": "same-origin", "cross-origin-embedder-policy": "require-corp" };

const folder = mkdtempSync(join(tmpdir(), "zestd-engines-"));

function writeInputs() {
  const groups = {
    slices: loadFiles().map(({ bytes }) => bytes.subarray(0, SLICE_SIZE)),
    records: loadRecords().measured,
  };
  for (const [name, pieces] of Object.entries(groups)) {
    writeFileSync(join(folder, name), Buffer.concat(pieces));
    writeFileSync(join(folder, `${name}.json`), JSON.stringify(pieces.map(({ length }) => length)));
  }
}

async function raceInBrowser(name) {
  const { build } = await importTool("esbuild");
  await build({
    entryPoints: [path("engines/worker.js")],
    outdir: folder,
    bundle: true,
    format: "esm",
    loader: { ".wasm": "file" },
    external: ["fs", "path"],
    logLevel: "error",
  });
  copyFileSync(path("node_modules/@bokuweb/zstd-wasm/dist/web/zstd.wasm"), join(folder, "zstd.wasm"));
  writeFileSync(join(folder, "index.html"), "<!doctype html>");

  const server = await serveFolder(folder, () => ISOLATION);
  const browser = await launchBrowser(name);
  try {
    const page = await openPage(browser, `${server.origin}/index.html`);
    const rows = await page.evaluate(
      () =>
        new Promise((resolve, reject) => {
          const worker = new Worker("worker.js", { type: "module" });
          worker.onmessage = ({ data }) => (data.error ? reject(new Error(data.error)) : resolve(data.rows));
          worker.onerror = ({ message }) => reject(new Error(message));
        }),
    );
    return { version: await browser.version(), rows };
  } finally {
    await Promise.all([browser.close(), server.close()]);
  }
}

async function raceInBun() {
  return JSON.parse(await runIn("bun", [path("engines/bun.js"), folder]));
}

function printTable({ version, rows }) {
  const names = Object.keys(rows[0].results);
  console.log(`\n| ${version}, MB/s (ratio) | ${names.join(" | ")} | zestd / best peer |`);
  console.log(`| --- |${" --: |".repeat(names.length + 1)}`);
  for (const { task, results } of rows) {
    const cells = names.map((name) => {
      const { speed, ratio } = results[name] ?? {};
      return speed ? `${speed.toFixed(speed < 10 ? 1 : 0)}${ratio ? ` (${ratio.toFixed(3)})` : ""}` : "";
    });
    const { zestd, ...peers } = results;
    const share = zestd.speed / Math.max(...Object.values(peers).map(({ speed }) => speed));
    console.log(`| ${task} | ${cells.join(" | ")} | ${Object.keys(peers).length > 0 ? share.toFixed(2) : ""} |`);
  }
}

const ENGINES = { chromium: raceInBrowser, firefox: raceInBrowser, bun: raceInBun };
const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(ENGINES);
try {
  writeInputs();
  for (const name of chosen) {
    if (!Object.hasOwn(ENGINES, name)) throw new Error(`The engines are ${Object.keys(ENGINES).join(", ")}`);
    printTable(await ENGINES[name](name));
  }
} finally {
  rmSync(folder, { recursive: true });
}
