// Our dictionaries against those of `zstd --train`, in native libzstd.

import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { trainDictionary } from "zestd/train";
import { loadRecords } from "../../bench/inputs.js";
import { hasCommand } from "../support/environment.js";
import { native } from "../support/native.js";

describe.runIf(hasCommand("zstd"))("on the records", () => {
  const { training, measured } = loadRecords();
  let folder;

  beforeAll(() => {
    folder = mkdtempSync(join(tmpdir(), "zestd-train-"));
    mkdirSync(join(folder, "samples"));
    training.forEach((sample, index) => writeFileSync(join(folder, "samples", `${index}`), sample));
  });
  afterAll(() => rmSync(folder, { recursive: true }));

  function nativeSize(dictionary) {
    const compressor = new native.Compressor();
    compressor.loadDictionary(dictionary);
    return measured.reduce((sum, message) => sum + compressor.compress(message).length, 0);
  }

  it.each([16 << 10, 110 << 10])("a dictionary of %i bytes does as well as zstd's", (maxSize) => {
    execFileSync("zstd", ["--train", "-qqfr", "samples", `--maxdict=${maxSize}`], { cwd: folder, stdio: "ignore" });
    const theirs = nativeSize(readFileSync(join(folder, "dictionary")));
    expect(nativeSize(trainDictionary(training, { maxSize })) / theirs).toBeLessThanOrEqual(1.01);
  });
});
