// Dictionary training against `zstd --train` on one thread: the time that it takes, and the size that
// native libzstd reaches with each dictionary on messages that neither trainer saw.
//
//   node bench/train.js [--algorithm cover] [--level 9] [file...]
//
// Beside the records, each file is cut into messages.

import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { trainDictionary } from "../dist/node/train.js";
import { Compressor, Decompressor } from "zstd-napi";
import { loadFiles, loadRecords } from "./inputs.js";
import { race } from "./race.js";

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

function trainWithZstd(samplesFolder, maxSize) {
  const output = `${samplesFolder}.dictionary`;
  const flags = [algorithm ? `--train-${algorithm}` : "--train", "--ultra", `-${level}`, `--maxdict=${maxSize}`];
  execFileSync("zstd", [...flags, "-T1", "-qqf", "-r", samplesFolder, "-o", output], { stdio: "ignore" });
  return readFileSync(output);
}

async function measure({ name, training, measured }, samplesFolder) {
  mkdirSync(samplesFolder);
  training.forEach((sample, index) => writeFileSync(join(samplesFolder, `${index}`), sample));
  for (const maxSize of DICTIONARY_SIZES) {
    const sizes = {};
    const { zestd, zstd } = await race(
      {
        zestd: () => trainDictionary(training, { maxSize, algorithm, level }),
        zstd: () => trainWithZstd(samplesFolder, maxSize),
      },
      {
        minRounds: 2,
        verify(dictionary, contender) {
          if (dictionary.length > maxSize) throw new Error(`The dictionary of ${contender} is too large`);
          sizes[contender] = nativeSize(measured, dictionary);
        },
      },
    );
    const cells = [
      `${name}, ${maxSize >> 10} KiB`,
      sizes.zestd,
      sizes.zstd,
      (sizes.zestd / sizes.zstd).toFixed(3),
      Math.round(zestd.seconds * 1000),
      Math.round(zstd.seconds * 1000),
      (zestd.seconds / zstd.seconds).toFixed(2),
    ];
    console.log(`| ${cells.join(" | ")} |`);
  }
}

const folder = mkdtempSync(join(tmpdir(), "zestd-train-"));
try {
  console.log("| samples, dictionary | bytes with ours | with zstd's | share | our ms | zstd's | share |");
  console.log("| --- | ---: | ---: | ---: | ---: | ---: | ---: |");
  const sets = [{ name: "records", ...loadRecords() }, ...loadFiles(positionals).map(cutIntoMessages)];
  for (const [index, set] of sets.entries()) await measure(set, join(folder, `${index}`));
} finally {
  rmSync(folder, { recursive: true });
}
