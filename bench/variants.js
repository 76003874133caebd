// zestd against itself: streams against one call, and the scalar build against the SIMD one.

import { createRequire } from "node:module";
import { chunks } from "../test/support/data.js";
import { Compressor, Decompressor } from "../dist/node/index.js";
import { decompressors, NATIVE, nativeCompressor } from "./contenders.js";
import { loadFiles } from "./inputs.js";
import { checkEqual, sum, totalSize } from "./measure.js";
import { race } from "./race.js";
import { formatSpeed, printHead, printRow } from "./table.js";

const CHUNK_SIZE = 64 << 10;
const contents = loadFiles(process.argv.slice(2)).map(({ bytes }) => bytes);

/** Races two ways to code each content. Each is given an input, and returns its output in pieces. */
async function printPair(title, [usual, other], { encode, minRounds = 10 }) {
  const decode = encode ? (bytes) => bytes : decompressors()[NATIVE];
  const results = [];
  for (const content of contents) {
    const input = encode ? encode(content) : content;
    const verify = (pieces, name) => checkEqual([decode(Buffer.concat(pieces))], [content], name);
    results.push(await race({ usual: () => usual(input), other: () => other(input) }, { verify, minRounds }));
  }
  const speeds = ["usual", "other"].map(
    (name) => totalSize(contents) / 1e6 / sum(results.map((result) => result[name].seconds)),
  );
  printRow(title, ...speeds.map(formatSpeed), (speeds[1] / speeds[0]).toFixed(2));
}

const frames = (level) => ({ encode: nativeCompressor({ compressionLevel: level }) });

printHead("64 KiB chunks", "one call, MB/s", "stream, MB/s", "share");
const decompressor = new Decompressor();
const decodeWhole = (frame) => [decompressor.decompress(frame)];
const decodeStream = (frame) => chunks(frame, CHUNK_SIZE).map((chunk) => decompressor.push(chunk));
await printPair("decoding level 3", [decodeWhole, decodeStream], frames(3));
for (const level of [1, 3]) {
  const compressor = new Compressor({ level });
  const whole = (content) => [compressor.compress(content)];
  const stream = (content) => [...chunks(content, CHUNK_SIZE).map((chunk) => compressor.push(chunk)), compressor.end()];
  await printPair(`level ${level}`, [whole, stream], {});
}

// A program has one build at a time, but the CommonJS package is a second copy of the library.
const scalar = createRequire(import.meta.url)("../dist/cjs/index.js");
await scalar.init({ simd: false });
printHead("Builds", "SIMD, MB/s", "scalar, MB/s", "share");
for (const level of [1, 3])
  await printPair(`decoding level ${level}`, [decodeWhole, (frame) => [scalar.decompress(frame)]], frames(level));
for (const level of [1, 3, 6, 9, 12, 16]) {
  const pair = [new Compressor({ level }), new scalar.Compressor({ level })];
  const codecs = pair.map((compressor) => (content) => [compressor.compress(content)]);
  await printPair(`level ${level}`, codecs, { minRounds: level > 9 ? 1 : 3 });
}
