// Inputs of unusual shapes: noise, zeros, small pieces, and those that could make a search quadratic.

import { noise, seededRandom } from "../test/support/data.js";
import { compressors, decompressors, NATIVE, nativeCompressor, withoutPeers, ZESTD } from "./contenders.js";
import { loadFiles } from "./inputs.js";
import { raceCompressors, raceDecompressors } from "./measure.js";
import {
  formatSpeed,
  printDecodingHead,
  printDecodingRow,
  printEncodingHead,
  printEncodingRow,
  printHead,
  printRow,
} from "./table.js";

const SIZE = 10_000_000;
const files = loadFiles(process.argv.slice(2));
const chosen = (name) => !process.env.ONLY || process.env.ONLY === name;

function repeated(pattern, size) {
  return Buffer.alloc(size, pattern);
}

/** `bytes`, with about one byte in `spacing` changed. */
function mutated(bytes, spacing) {
  const random = seededRandom(1);
  for (let at = random(spacing); at < bytes.length; at += 1 + random(2 * spacing)) bytes[at] = random(256);
  return bytes;
}

async function printPlainShapes() {
  const shapes = { noise: noise(SIZE), zeros: new Uint8Array(SIZE) };
  printDecodingHead("Decoding 10 MB");
  for (const [name, bytes] of Object.entries(shapes))
    printDecodingRow(
      name,
      await raceDecompressors(decompressors(), [[bytes]], nativeCompressor({ compressionLevel: 3 })),
    );
  printEncodingHead("Compressing 10 MB");
  for (const [name, bytes] of Object.entries(shapes))
    printEncodingRow(`${name}, level 3`, await raceCompressors(compressors(3), [[bytes]], { minRounds: 10 }));
}

async function printPieces() {
  const sizes = [1000, 16_000, 200_000];
  const titles = sizes.flatMap((size) => [`${size / 1000} KB: size`, "speed"]);
  printHead("Pieces, of native", ...titles);
  for (let level = -5; level <= 22; level += level === -1 ? 2 : 1) {
    const cells = [];
    for (const size of sizes) {
      // Of each file, 400 KB in pieces that are spread evenly.
      const count = 400_000 / size;
      const groups = files.map(({ bytes }) =>
        Array.from({ length: count }, (_, index) =>
          bytes.subarray(Math.floor((bytes.length * index) / count)).subarray(0, size),
        ),
      );
      const figures = await raceCompressors(withoutPeers(compressors(level)), groups, { minRounds: 1, seconds: 0.05 });
      const { [NATIVE]: native, [ZESTD]: ours } = figures;
      cells.push((ours.size / native.size).toFixed(3), (ours.speed / native.speed).toFixed(2));
    }
    printRow(`level ${level}`, ...cells);
  }
}

/** A speed that falls tenfold from 1 MB to 10 MB would be a quadratic search. */
async function printHardShapes() {
  const shapes = {
    "long runs": (size) => mutated(new Uint8Array(size), 20_000),
    "period 3": (size) => repeated("abc", size),
    "period 37, mutated": (size) => mutated(repeated(noise(37), size), 3000),
    "near-duplicates": (size) => mutated(repeated(files[0].bytes.subarray(0, 5000), size), 500),
    "two letters": (size) => noise(size).map((byte) => byte & 1),
    noise,
  };
  const levels = [1, 3, 6, 12, 15, 16, 19, 22];
  printHead("MB/s, zestd / native", ...levels.map((level) => `level ${level}`));
  for (const [name, make] of Object.entries(shapes)) {
    for (const size of [SIZE / 10, SIZE]) {
      const cells = [];
      for (const level of levels) {
        const figures = await raceCompressors(withoutPeers(compressors(level)), [[make(size)]], {
          minRounds: 0,
          seconds: 0.05,
        });
        cells.push([ZESTD, NATIVE].map((codec) => formatSpeed(figures[codec].speed)).join(" / "));
      }
      printRow(`${name}, ${size / 1e6} MB`, ...cells);
    }
  }
}

if (chosen("plain")) await printPlainShapes();
if (chosen("pieces")) await printPieces();
if (chosen("hard")) await printHardShapes();
