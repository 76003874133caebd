// Messages of about 1 KB through a reused context, with and without a dictionary from `zstd --train`.

import { compressors, decompressors, nativeCompressor, withoutPeers } from "./contenders.js";
import { loadRecords } from "./inputs.js";
import { raceCompressors, raceDecompressors, totalSize } from "./measure.js";
import { printDecodingHead, printDecodingRow, printEncodingHead, printEncodingRow } from "./table.js";
import { withZstdTrainer } from "./zstd-trainer.js";

const { training, measured } = loadRecords();
const cases = [
  ["", undefined],
  [", dictionary", await withZstdTrainer(training, (train) => train("--train"))],
];
console.log(
  `\nInput: ${measured.length} messages of ${Math.round(totalSize(measured) / measured.length)} bytes on average.`,
);

printDecodingHead("Decoding messages");
for (const [title, dictionary] of cases) {
  const encode = nativeCompressor({ compressionLevel: 3 }, dictionary);
  printDecodingRow(
    `level 3${title}`,
    await raceDecompressors(decompressors(dictionary), [measured], encode, { minRounds: 10, seconds: 2 }),
  );
}

printEncodingHead("Compressing messages");
for (const [title, dictionary] of cases) {
  for (const level of [1, 3, 9, 19]) {
    const codecs = compressors(level, dictionary);
    // The peer digests its dictionary for each message, which at these levels takes minutes in all.
    const raced = dictionary && level > 3 ? withoutPeers(codecs) : codecs;
    printEncodingRow(`level ${level}${title}`, await raceCompressors(raced, [measured], { dictionary, seconds: 1.5 }));
  }
}
