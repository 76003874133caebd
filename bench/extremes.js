// Noise and zeros, where the speed is that of moving bytes.

import { noise } from "../test/support/data.js";
import { compressors, decompressors, nativeCompressor } from "./contenders.js";
import { raceCompressors, raceDecompressors } from "./measure.js";
import { printDecodingHead, printDecodingRow, printEncodingHead, printEncodingRow } from "./table.js";

const SIZE = 10_000_000;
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
