// What reaches far back, and what that costs: long mode, deltas, and each level's memory.

import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { compress, Compressor, estimateCompressorMemory } from "../dist/node/index.js";
import { compressAsync } from "../dist/node/parallel.js";
import { seededRandom } from "../test/support/data.js";
import { NATIVE, nativeCompressor, ZESTD } from "./contenders.js";
import { loadFiles } from "./inputs.js";
import { largeInput } from "./large-input.js";
import { checkEqual, raceCompressors } from "./measure.js";
import { printEncodingHead, printEncodingRow, printHead, printRow } from "./table.js";

async function printLongMode() {
  const half = Buffer.concat([...largeInput(50e6)]);
  const content = Buffer.concat([half, half]);
  printEncodingHead("50 MB twice, long mode");
  for (const level of [1, 3, 9]) {
    const compressor = new Compressor({ level, longDistance: true });
    const codecs = {
      [NATIVE]: nativeCompressor({ compressionLevel: level, enableLongDistanceMatching: true, windowLog: 27 }),
      [ZESTD]: (bytes) => compressor.compress(bytes),
    };
    printEncodingRow(`level ${level}`, await raceCompressors(codecs, [[content]], { minRounds: 2 }));
    compressor.dispose();
  }
}

/** `version` after about 1,000 edits, each of which drops up to 200 bytes and puts in as many from `donor`. */
function edited(version, donor) {
  const random = seededRandom(1);
  const parts = [];
  for (let at = 0; at < version.length; at += random(200)) {
    parts.push(version.subarray(at, (at += random(version.length / 500))));
    parts.push(donor.subarray(random(donor.length)).subarray(0, random(200)));
  }
  return Buffer.concat(parts);
}

async function printDeltas() {
  const all = Buffer.concat(loadFiles().map(({ bytes }) => bytes));
  const cwd = mkdtempSync(join(tmpdir(), "zestd-delta-"));
  const zstd = (args, input) =>
    execFileSync("zstd", ["-qqc", "--patch-from=old", ...args], { cwd, input, maxBuffer: 1e8 });
  printHead("A delta between 10 MB versions", "zstd, bytes", "zestd, bytes", "share", "share in 2 MiB jobs");
  try {
    for (const [name, start] of [
      ["start", 0],
      ["end", Math.max(all.length - 10e6, 0)],
    ]) {
      const prefix = all.subarray(start, start + 10e6);
      const version = edited(prefix, all);
      writeFileSync(join(cwd, "old"), prefix);
      writeFileSync(join(cwd, "new"), version);
      for (const level of [1, 3, 9, 19]) {
        const delta = compress(version, { level, prefix, checksum: true });
        const split = await compressAsync(version, { level, prefix, checksum: true, jobSize: 2 << 20, overlapLog: 6 });
        checkEqual([zstd(["-d"], delta), zstd(["-d"], split)], [version, version], ZESTD);
        const size = zstd([`-${level}`, "new"]).length;
        const shares = [delta, split].map(({ length }) => (length / size).toFixed(3));
        printRow(`the input's ${name}, level ${level}`, size, delta.length, ...shares);
      }
    }
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

/** zstd-napi has no estimates, so they come from the system's libzstd. */
function printWorkspaces() {
  const levels = [-5, -1, ...Array.from({ length: 22 }, (_, index) => index + 1)];
  const script = `import ctypes
estimate = ctypes.CDLL("libzstd.so.1").ZSTD_estimateCStreamSize
estimate.restype = ctypes.c_size_t
print([estimate(level) for level in ${JSON.stringify(levels)}])`;
  const { status, stdout } = spawnSync("python3", ["-c", script]);
  if (status !== 0) return console.log("\nComparing memory needs python3 and libzstd.so.1.");
  printHead("A stream's memory", "libzstd, MiB", "zestd, MiB", "share");
  for (const [index, native] of JSON.parse(stdout).entries()) {
    const ours = estimateCompressorMemory({ level: levels[index] });
    printRow(
      `level ${levels[index]}`,
      ...[native, ours].map((size) => (size / 2 ** 20).toFixed(1)),
      (ours / native).toFixed(2),
    );
  }
}

await printLongMode();
await printDeltas();
printWorkspaces();
