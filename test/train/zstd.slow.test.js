// Our dictionaries against those of `zstd --train`, in native libzstd.

import { expect, it } from "vitest";
import { trainDictionary } from "zestd/train";
import { loadRecords } from "../../bench/inputs.js";
import { withZstdTrainer } from "../../bench/zstd-trainer.js";
import { hasCommand } from "../support/environment.js";
import { native } from "../support/native.js";

const { training, measured } = loadRecords();

function nativeSize(dictionary) {
  const compressor = new native.Compressor();
  compressor.loadDictionary(dictionary);
  return measured.reduce((sum, message) => sum + compressor.compress(message).length, 0);
}

it.runIf(hasCommand("zstd")).each([16 << 10, 110 << 10])("%i bytes serve the records as zstd's do", async (maxSize) => {
  const theirs = await withZstdTrainer(training, (train) => train("--train", `--maxdict=${maxSize}`));
  expect(nativeSize(trainDictionary(training, { maxSize })) / nativeSize(theirs)).toBeLessThanOrEqual(1.01);
});
