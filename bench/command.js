// The command beside zstd: wall time, peak memory and start-up. Name any of "time", "memory" and "start" to run only those.

import { deepStrictEqual } from "node:assert";
import { execFileSync, spawnSync } from "node:child_process";
import { appendFileSync, mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { largeInput } from "./large-input.js";
import { race } from "./race.js";

const CLI = fileURLToPath(
  new URL(`../${createRequire(import.meta.url)("../package.json").bin.zestd}`, import.meta.url),
);
const cwd = mkdtempSync(join(tmpdir(), "zestd-bench-"));
const shell = (line) => execFileSync("bash", ["-o", "pipefail", "-c", line], { cwd });
const run = (program, args) => execFileSync(program, args, { cwd, stdio: "ignore" });
const sizeOf = (name) => statSync(join(cwd, name)).size;
const printRow = (...cells) => console.log(`| ${cells.join(" | ")} |`);

function printHead(...titles) {
  printRow(...titles);
  printRow("---", ...titles.slice(1).map(() => "--:"));
}

async function time() {
  printHead("200 MB, file to file", "zestd, s", "zstd, s", "time, of zstd's", "size, of zstd's");
  shell("zstd -q input; pzstd -q input -o frames.zst");
  const levels = ["-1", "-3", "-9"].flatMap((level) => [`${level} -T1 input`, `${level} -T2 input`]);
  for (const line of [...levels, "-3 -T2 --long input", "-d input.zst", "-d -p2 frames.zst"]) {
    const isDecoding = line.startsWith("-d");
    const contender =
      (name, ...command) =>
      () => {
        rmSync(join(cwd, name), { force: true });
        run(command[0], [...command.slice(1), "-q", ...line.replace("-p2", "-p 2").split(" "), "-o", name]);
      };
    const { ours, theirs } = await race(
      {
        ours: contender("ours", process.execPath, CLI),
        theirs: contender("theirs", line.includes("-p") ? "pzstd" : "zstd"),
      },
      {
        verify: (_, name) => shell(`${isDecoding ? "cat" : "zstd -dc"} ${name} | cmp - input`),
        minRounds: 2,
        seconds: 3,
      },
    );
    const ratios = [(ours.seconds / theirs.seconds).toFixed(2), (sizeOf("ours") / sizeOf("theirs")).toFixed(3)];
    printRow(`\`${line.replace(/ \S+$/, "")}\``, ours.seconds.toFixed(2), theirs.seconds.toFixed(2), ...ratios);
  }
}

/** Runs a pipeline in which `zestd` stands for the command, and returns its peak memory in MiB. */
function peakMemory(line) {
  const report = "process.on('exit', () => fs.writeFileSync('peak', String(process.resourceUsage().maxRSS)))";
  writeFileSync(join(cwd, "peak.cjs"), `const fs = require('fs'); ${report}`);
  const script = `zestd() { "$0" -r ./peak.cjs "$1" "\${@:2}"; }; ${line.replace("zestd", 'zestd "$1"')} && cat peak`;
  const { stdout, status } = spawnSync("bash", ["-o", "pipefail", "-c", script, process.execPath, CLI], { cwd });
  deepStrictEqual(status, 0);
  return (Number(stdout) / 1024).toFixed(0);
}

function memory() {
  printHead("peak memory, MiB", "200 MB", "2 GB");
  shell("zstd -qf input; pzstd -qf input -o frames.zst");
  for (const [args, source] of [
    ["-3 -T1", "input"],
    ["-3 -T2", "input"],
    ["-d", "input.zst"],
    ["-d -p2", "frames.zst"],
  ]) {
    const peaks = [1, 10].map((copies) => {
      const repeated = (name) => `cat ${`${name} `.repeat(copies)}`;
      return peakMemory(`${repeated(source)} | zestd ${args} | zstd -dcf | cmp - <(${repeated("input")})`);
    });
    printRow(`\`${args}\``, ...peaks);
  }
}

async function start() {
  printHead("a tiny file", "ms", "more than `node -e 0`");
  writeFileSync(join(cwd, "tiny"), "A tiny file, a tiny file.\n");
  const contenders = {
    "node -e 0": () => run(process.execPath, ["-e", "0"]),
    "zestd tiny": () => run(process.execPath, [CLI, "-f", "tiny"]),
    "zestd -d tiny.zst": () => run(process.execPath, [CLI, "-df", "tiny.zst", "-o", "back"]),
  };
  const results = await race(contenders, { verify() {}, minRounds: 20 });
  shell("zstd -dc tiny.zst | cmp - tiny && cmp back tiny");
  for (const [name, { seconds }] of Object.entries(results))
    printRow(`\`${name}\``, (1000 * seconds).toFixed(1), (1000 * (seconds - results["node -e 0"].seconds)).toFixed(1));
}

try {
  const chosen = Object.entries({ start, time, memory }).filter(
    ([name]) => !process.argv[2] || process.argv.includes(name),
  );
  if (chosen.some(([name]) => name !== "start"))
    for (const chunk of largeInput(200e6)) appendFileSync(join(cwd, "input"), chunk);
  for (const [, measure] of chosen) {
    await measure();
    console.log();
  }
} finally {
  rmSync(cwd, { recursive: true });
}
