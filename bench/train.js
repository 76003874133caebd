// Dictionary training against `zstd --train` on one thread: the time that it takes, and the size that
// native libzstd reaches with each dictionary on messages that neither trainer saw.
//
//   node bench/train.js [--algorithm cover] [--level 9] [file...]
//
// Beside the records, each file is cut into messages.

import { parseArgs } from "node:util";
import { trainDictionary } from "../dist/node/train.js";
import { Compressor, Decompressor } from "zstd-napi";
import { loadFiles, loadRecords } from "./inputs.js";
import { race } from "./race.js";
import { printHead, printRow } from "./table.js";
import { withZstdTrainer } from "./zstd-trainer.js";

const DICTIONARY_SIZES = [16 << 10, 110 << 10];
const MESSAGE_SIZE = 1000;
const MAX_MESSAGES = 5000;

const { values, positionals } = parseArgs({
  options: { algorithm: { type: "string" }, level: { type: "string", default: "3" } },
  allowPositionals: true,
});
const { algorithm } = values;
const level = Number(values.level);

function cutIntoMessages({ name, bytes }) {
  const halves = [[], []];
  for (let index = 0; index < Math.min(bytes.length / MESSAGE_SIZE, MAX_MESSAGES); index++) {
    halves[index % 2].push(bytes.subarray(index * MESSAGE_SIZE, (index + 1) * MESSAGE_SIZE));
  }
  return { name, training: halves[0], measured: halves[1] };
}

function nativeSize(messages, dictionary) {
  const compressor = new Compressor();
  const decompressor = new Decompressor();
  compressor.setParameters({ compressionLevel: level });
  compressor.loadDictionary(dictionary);
  decompressor.loadDictionary(dictionary);
  let size = 0;
  for (const message of messages) {
    const frame = compressor.compress(message);
    if (!decompressor.decompress(frame).equals(message)) throw new Error("A message came back wrong");
    size += frame.length;
  }
  return size;
}

async function measure({ name, training, measured }, trainWithZstd) {
  const mode = algorithm ? `--train-${algorithm}` : "--train";
  for (const maxSize of DICTIONARY_SIZES) {
    const sizes = {};
    const { zestd, zstd } = await race(
      {
        zestd: () => trainDictionary(training, { maxSize, algorithm, level }),
        zstd: () => trainWithZstd(mode, "--ultra", `-${level}`, `--maxdict=${maxSize}`),
      },
      {
        minRounds: 2,
        verify(dictionary, contender) {
          if (dictionary.length > maxSize) throw new Error(`The dictionary of ${contender} is too large`);
          sizes[contender] = nativeSize(measured, dictionary);
        },
      },
    );
    printRow(
      `${name}, ${maxSize >> 10} KiB`,
      sizes.zestd.toLocaleString("en"),
      sizes.zstd.toLocaleString("en"),
      (sizes.zestd / sizes.zstd).toFixed(3),
      Math.round(zestd.seconds * 1000),
      Math.round(zstd.seconds * 1000),
      (zestd.seconds / zstd.seconds).toFixed(2),
    );
  }
}

printHead(
  "Samples, dictionary",
  "with ours, bytes",
  "with zstd's",
  "size, of zstd's",
  "zestd, ms",
  "zstd, ms",
  "time, of zstd's",
);
for (const set of [{ name: "records", ...loadRecords() }, ...loadFiles(positionals).map(cutIntoMessages)]) {
  await withZstdTrainer(set.training, (trainWithZstd) => measure(set, trainWithZstd));
}
