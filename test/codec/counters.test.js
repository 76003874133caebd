// Counters get a parse and blocks of their own (assembly/match/counter.ts), in place of those that the level made.

import { describe, expect, test } from "vitest";
import { compress, Compressor, Dictionary } from "zestd";
import { compressAsync } from "zestd/parallel";
import { concat, edited, noise, text } from "../support/data.js";
import { pushAll } from "../support/drive.js";
import { expectBytes } from "../support/expect.js";
import { readFrame } from "../support/frame-reader.js";
import { libzstdCompress } from "../support/libzstd.js";
import { expectFrame, FINDERS, roundTrip } from "../support/round-trip.js";
import { BLOCK_SIZE } from "./lengths.js";
import { COUNTERS } from "./levels.js";

const numbers = COUNTERS.numbers(2 * BLOCK_SIZE + 5000);

test.each(Object.keys(COUNTERS))("%s take under a quarter of libzstd's size", (kind) => {
  const data = COUNTERS[kind](300_000);
  expect(roundTrip(data).length).toBeLessThan(libzstdCompress(data, 3).length / 4);
});

describe("a counter stays whole", () => {
  test.each(FINDERS)("with %s", (_, options) => {
    expect(roundTrip(numbers.subarray(0, 60_000), options).length).toBeLessThan(2500);
  });

  test.each([
    ["a window that slides", { windowLog: 15 }],
    ["a window shorter than a run", { windowLog: 16, level: 1 }],
    ["short blocks", { maxBlockSize: 33_000 }],
    ["a checksum and long mode", { checksum: true, longDistance: true }],
    ["a prefix that it goes on from", { prefix: numbers.subarray(0, 70_000) }],
    ["a prefix longer than the window", { prefix: numbers.subarray(0, 70_000), windowLog: 15 }],
  ])("with %s", (_, options) => {
    expect(roundTrip(numbers.subarray(70_000), options).length).toBeLessThan(8000);
  });

  test("with a dictionary that it goes on from", () => {
    const history = numbers.subarray(0, 70_000);
    const frame = roundTrip(numbers.subarray(70_000, 140_000), { dictionary: new Dictionary(history) }, history);
    expect(frame.length).toBeLessThan(compress(numbers.subarray(70_000, 140_000)).length);
  });

  test("at level max", () => {
    roundTrip(numbers.subarray(0, 34_000), { level: "max" });
  });

  test("wherever it ends", () => {
    for (let size = BLOCK_SIZE - 8; size < BLOCK_SIZE + 16; size++) roundTrip(numbers.subarray(0, size), { level: 1 });
  });

  test.each([1, 2, 3])("after edits, and between other content, with seed %i", (seed) => {
    roundTrip(concat([text(999 * seed), edited(numbers, 4 ** seed, seed), noise(BLOCK_SIZE), numbers]));
  });

  test("with flushes, after which the next block may be a byte long", () => {
    const compressor = new Compressor();
    const pieces = [0, 40_000, 40_001, 40_004, 40_020, 41_000, 90_000].flatMap((start, index, starts) => [
      compressor.push(numbers.subarray(start, starts[index + 1])),
      compressor.flush(),
    ]);
    expectFrame(concat([...pieces, compressor.end()]), numbers);
  });

  test("in jobs", async () => {
    const data = COUNTERS.numbers(1_200_000);
    const frame = expectFrame(await compressAsync(data, { jobSize: 1 << 19 }), data);
    expect(frame.length).toBeLessThan(10_000);
  });
});

test("the frame does not depend on how a stream is cut", () => {
  expectBytes(pushAll(new Compressor(), numbers, 9999), pushAll(new Compressor(), numbers, 70_001));
});

test("a counter that repeats is written as the repeat", () => {
  const once = numbers.subarray(0, BLOCK_SIZE);
  expect(roundTrip(concat([once, once, once])).length).toBeLessThan(compress(once).length + 100);
});

test("text after a counter still finds its matches worth taking", () => {
  function textSize(options) {
    const compressor = new Compressor(options);
    compressor.push(numbers.subarray(0, BLOCK_SIZE));
    compressor.flush();
    return compressor.push(text(BLOCK_SIZE)).length + compressor.end().length;
  }
  expect(textSize({})).toBeLessThan(textSize({ blockSplitterLevel: 1 }) * 1.02);
});

test("options that set the blocks or the literals are kept to", () => {
  expect(readFrame(roundTrip(numbers, { blockSplitterLevel: 1 })).blocks).toHaveLength(3);
  expect(roundTrip(numbers, { literalCompressionMode: "uncompressed" }).length).toBeGreaterThan(numbers.length / 8);
  const sizes = readFrame(roundTrip(numbers, { targetCBlockSize: 1340 })).blocks.map(({ size }) => size);
  expect(Math.max(...sizes)).toBeLessThan(2 * 1340);
});
