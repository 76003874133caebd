import { expect, it } from "vitest";
import { finalizeDictionary, trainDictionary } from "zestd/train";
import { chunks, noise, text } from "../support/data.js";
import { SAMPLES } from "./support.js";

function expectError(action, type, message) {
  expect(action).toThrow(type);
  expect(action).toThrow(message);
}

it.each([
  [[], undefined, /^Too few samples: 0 given.* at least 5 samples of 8 bytes or more/],
  [chunks(text(40_000), 10_000), undefined, /^Too few samples: 4 given.* each message as a sample of its own/],
  [chunks(text(700), 7), undefined, /^The samples are too small: 0 of 100 .* 5 samples of 8 bytes or more/],
  [["", "", "", ...SAMPLES.slice(0, 4)], undefined, /^The samples are too small: 4 of 7 /],
  [chunks(text(1000), 10), { d: [8, 16] }, /^The samples are too small: .* 16 bytes or more/],
  [chunks(noise(5000), 500), { algorithm: "legacy" }, /too little in common/],
])("says what samples are needed (%#)", (samples, options, message) => {
  expectError(() => trainDictionary(samples, options), RangeError, message);
});

it.each([
  [undefined, "samples must be an array"],
  [text(1000), "samples must be an array"],
  [[...SAMPLES, 5], `samples[${SAMPLES.length}] must be`],
  [Array(10), "samples[0] must be"],
])("refuses samples of the wrong type (%#)", (samples, message) => {
  expectError(() => trainDictionary(samples), TypeError, message);
  expectError(() => finalizeDictionary("content", samples), TypeError, message);
});

it.each([
  ["maxSize", [255, 2 ** 27 + 1, 1000.5]],
  ["level", [23]],
  ["id", [0, 2 ** 32]],
  ["algorithm", ["fast"]],
  ["k", [0, 7, 65536]],
  ["d", [3, 65, [], [8, 0]]],
  ["steps", [0, 2001]],
  ["split", [0, 0.75, 101]],
  ["shrink", [-1, NaN, Infinity]],
  ["f", [0, 32]],
  ["accel", [0, 11]],
  ["selectivity", [0, 32]],
  ["onProgress", []],
])("names a bad %s", (name, values) => {
  const message = new RegExp(`^${name} must`);
  for (const value of values) expectError(() => trainDictionary(SAMPLES, { [name]: value }), RangeError, message);
  expectError(() => trainDictionary(SAMPLES, { [name]: null }), TypeError, message);
});

it("needs k between d and maxSize", () => {
  expectError(() => trainDictionary(SAMPLES, { k: 10, d: 12 }), RangeError, "k must be an integer from 12 to");
  expectError(() => trainDictionary(SAMPLES, { k: 301, maxSize: 300 }), RangeError, "to 300, not 301");
});

it.each([
  [{ selectivity: 9 }, "selectivity is an option of legacy, not of fastcover"],
  [{ algorithm: "cover", f: 20 }, "f is an option of fastcover, not of cover"],
  [{ algorithm: "cover", accel: 2 }, "accel is an option of fastcover, not of cover"],
  [{ algorithm: "legacy", k: 100 }, "k is an option of fastcover and cover, not of legacy"],
  [{ maxdict: 1000 }, 'Unknown option "maxdict"'],
])("refuses %o", (options, message) => {
  expectError(() => trainDictionary(SAMPLES, options), TypeError, message);
});

it("checks the arguments of finalizeDictionary", () => {
  expectError(() => finalizeDictionary(5, SAMPLES), TypeError, "content must be");
  expectError(() => finalizeDictionary(new Uint8Array(2 ** 27 + 1), SAMPLES), RangeError, "content must have at most");
  expectError(() => finalizeDictionary("content", [""]), RangeError, "one sample that is not empty");
  expectError(() => finalizeDictionary("content", SAMPLES, { k: 50 }), TypeError, 'Unknown option "k"');
});
