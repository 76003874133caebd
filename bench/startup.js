// What a new process pays: the time to its first small result, and its first large call against a warm one.
// Each figure is the median of several processes.

import { execFileSync } from "node:child_process";
import { copyFileSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { compress } from "../dist/node/index.js";
import { loadFiles, loadRecords } from "./inputs.js";

const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));

const LARGE_SIZE = 10_000_000;
const FIRST_CALLS = [
  ["zestd", "compress"],
  ["zestd", "decompress"],
  ["zestd/decompress", "decompress"],
  // What Node itself takes to find and load a program's first package.
  ["empty-package"],
];

/** A project in which "zestd" resolves as it does for a user. */
const folder = mkdtempSync(join(tmpdir(), "zestd-startup-"));
const child = join(folder, "child.mjs");

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Runs the child `count` times, and returns the median of each time that it reports. */
function measure(count, job) {
  const runs = Array.from({ length: count }, () =>
    JSON.parse(execFileSync(process.execPath, [child, JSON.stringify(job)])),
  );
  return Object.fromEntries(Object.keys(runs[0]).map((key) => [key, median(runs.map((run) => run[key]))]));
}

function saveInput(name, bytes) {
  const paths = { content: join(folder, name), frame: join(folder, `${name}.zst`) };
  writeFileSync(paths.content, bytes);
  writeFileSync(paths.frame, compress(bytes));
  return paths;
}

function printFirstResult(paths) {
  console.log("| 1 KB in a new process | loading, ms | first call, ms | both, ms |\n| --- | --: | --: | --: |");
  for (const loader of ["import", "require"]) {
    for (const [entry, call] of FIRST_CALLS) {
      const { load, first, total } = measure(15, { ...paths, loader, entry, call, warmRounds: 0 });
      const times = [load, first, total].map((time) => time.toFixed(1));
      console.log(`| \`${loader}("${entry}")\`${call ? `, \`${call}\`` : ""} | ${times.join(" | ")} |`);
    }
  }
}

/** A warm call is fastest when the allocator hands back memory that is already mapped, which a first call never gets. */
function printFirstLargeCall(paths, size) {
  console.log("\n| 10 MB in a new process, MB/s | first call | warm, median | share | warm, best | share |");
  console.log("| --- | --: | --: | --: | --: | --: |");
  for (const call of ["compress", "decompress"]) {
    for (const entry of ["zestd", "zstd-napi"]) {
      const { first, typical, best } = measure(5, { ...paths, loader: "import", entry, call, warmRounds: 9 });
      const speed = (time) => (size / time / 1000).toFixed(0);
      const cells = [typical, best].flatMap((warm) => [speed(warm), (warm / first).toFixed(2)]);
      console.log(`| ${entry}, \`${call}\` | ${speed(first)} | ${cells.join(" | ")} |`);
    }
  }
}

function setUpProject() {
  const modules = join(folder, "node_modules");
  mkdirSync(join(modules, "empty-package"), { recursive: true });
  const exports = { import: "./index.mjs", require: "./index.cjs" };
  writeFileSync(join(modules, "empty-package/package.json"), JSON.stringify({ exports }));
  for (const file of Object.values(exports)) writeFileSync(join(modules, "empty-package", file), "");
  symlinkSync(path(".."), join(modules, "zestd"), "junction");
  symlinkSync(path("node_modules/zstd-napi"), join(modules, "zstd-napi"), "junction");
  copyFileSync(path("startup/child.js"), child);
}

try {
  setUpProject();
  const files = loadFiles(process.argv.slice(2));
  const large = Buffer.concat(files.map(({ bytes }) => bytes)).subarray(0, LARGE_SIZE);
  const small = loadRecords().measured.find(({ length }) => length >= 1000);
  printFirstResult(saveInput("small", small));
  printFirstLargeCall(saveInput("large", large), large.length);
} finally {
  rmSync(folder, { recursive: true });
}
