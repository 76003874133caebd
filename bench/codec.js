// The main race: decoding, and compressing at each level, against native libzstd and the wasm packages.

import { mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { parseArgs } from "node:util";
import { decompressInto } from "../dist/node/index.js";
import { compressors, decompressors, NATIVE, nativeCompressor, withoutPeers, ZESTD } from "./contenders.js";
import { loadFiles } from "./inputs.js";
import { raceCompressors, raceDecompressors, totalSize } from "./measure.js";
import { drawPlot } from "./plot.js";
import { printDecodingHead, printDecodingRow, printEncodingHead, printEncodingRow } from "./table.js";

const USUAL_LEVELS = [-5, -1, 1, 3, 6, 9, 12, 19];
const ALL_LEVELS = Array.from({ length: 28 }, (_, index) => index - 5).filter((level) => level !== 0);
/** From here on a round takes seconds, so there are fewer, and the peers race only at the usual levels. */
const SLOW_LEVEL = 13;

const { values, positionals } = parseArgs({
  options: { levels: { type: "string" }, plot: { type: "string" } },
  allowPositionals: true,
});
const levels = values.levels === "all" ? ALL_LEVELS : (values.levels?.split(",").map(Number) ?? USUAL_LEVELS);
const files = loadFiles(positionals);
const groups = files.map(({ bytes }) => [bytes]);
const size = totalSize(groups.flat());
console.log(`\nInput: ${files.map(({ name }) => name).join(", ")}; ${size.toLocaleString("en")} bytes.`);

printDecodingHead("Decoding");
for (const [title, parameters] of [
  ["level 1", { compressionLevel: 1 }],
  ["level 3", { compressionLevel: 3 }],
  ["level 19", { compressionLevel: 19 }],
  ["level 3, checksum", { compressionLevel: 3, checksumFlag: true }],
]) {
  const codecs = parameters.checksumFlag ? withoutPeers(decompressors()) : decompressors();
  printDecodingRow(title, await raceDecompressors(codecs, groups, nativeCompressor(parameters)));
}
const output = new Uint8Array(Math.max(...files.map(({ bytes }) => bytes.length)));
const intoCodecs = {
  [NATIVE]: decompressors()[NATIVE],
  [ZESTD]: (frame) => output.subarray(0, decompressInto(frame, output)),
};
printDecodingRow(
  "level 3, `decompressInto`",
  await raceDecompressors(intoCodecs, groups, nativeCompressor({ compressionLevel: 3 })),
);

printEncodingHead("Level");
const curves = {};
for (const level of levels) {
  const isSlow = level >= SLOW_LEVEL;
  const codecs = isSlow && !USUAL_LEVELS.includes(level) ? withoutPeers(compressors(level)) : compressors(level);
  const figures = await raceCompressors(codecs, groups, { minRounds: isSlow ? 1 : level > 4 ? 3 : 8 });
  printEncodingRow(level, figures);
  for (const [name, figure] of Object.entries(figures))
    (curves[name] ??= []).push({ level, speed: figure.speed, ratio: size / figure.size });
}

if (values.plot) {
  mkdirSync(dirname(values.plot), { recursive: true });
  writeFileSync(values.plot, drawPlot(curves));
}
