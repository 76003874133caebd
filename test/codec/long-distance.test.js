import { describe, expect, test } from "vitest";
import { compress, Compressor } from "zestd";
import { chunks, concat, noise, seededRandom } from "../support/data.js";
import { pushAll } from "../support/drive.js";
import { readFrame, readSequences } from "../support/frame-reader.js";
import { expectFrame, FINDERS, roundTrip } from "../support/round-trip.js";
import { BLOCK_SIZE } from "./lengths.js";

/** With tables this small, only long-distance matching can find a copy that is far back. */
const FORGETFUL = { hashLog: 6, chainLog: 6, searchLog: 1 };

describe.each(FINDERS)("%s", (_, finder) => {
  // The copy starts in the first block, and ends in the second.
  const original = noise(BLOCK_SIZE - 10_000);
  const data = concat([original, original.subarray(0, 30_000), noise(100, 2)]);

  test("takes a far match, also across a block's end", () => {
    const { sequences } = readSequences(roundTrip(data, { ...finder, ...FORGETFUL, longDistance: true }));
    const far = sequences.filter(({ offset }) => offset === original.length);
    expect(far.reduce((sum, { matchLength }) => sum + matchLength, 0)).toBeGreaterThan(29_900);
    expect(far.some(({ position }) => position < BLOCK_SIZE)).toBe(true);
    expect(far.some(({ position }) => position >= BLOCK_SIZE)).toBe(true);
  });
});

test.each(["btopt", "btultra", "btultra2"])("%s is exact when a block's end cuts a match anywhere", (strategy) => {
  const options = { strategy, ...FORGETFUL, maxBlockSize: 1024, longDistance: { minMatch: 16, hashRateLog: 1 } };
  const original = noise(4096);
  for (let before = 0; before <= 200; before += before < 20 || before >= 180 ? 1 : 20) {
    const data = concat([original.subarray(0, 4096 - before), original.subarray(50, 250), noise(40, 2)]);
    expect(roundTrip(data, options).length).toBeLessThan(data.length - 100);
  }
});

test("at the optimal levels a long match is only a candidate: a cheaper one wins", () => {
  const phrase = noise(200, 2);
  const data = concat([
    phrase,
    noise(20_000),
    phrase.subarray(0, 199),
    noise(9, 3),
    phrase.subarray(0, 199),
    noise(9, 4),
  ]);
  const { sequences } = readSequences(roundTrip(data, { level: 19, longDistance: true }));
  expect(sequences.findLast(({ matchLength }) => matchLength > 100).offset).toBe(208);
});

describe("parameters", () => {
  // Pieces of 100 to 400 bytes come again, in another order.
  const random = seededRandom(1);
  const original = noise(100_000);
  const pieces = chunks(original, () => 100 + random(300));
  const data = concat([original, ...pieces.toReversed()]);
  const sizeWith = (longDistance) => roundTrip(data, { level: 1, ...FORGETFUL, longDistance }).length;
  const keen = { hashLog: 16, minMatch: 32, bucketSizeLog: 3, hashRateLog: 3 };

  test("without it the copies are missed, and with it they are found", () => {
    expect(sizeWith(false)).toBeGreaterThan(data.length * 0.95);
    expect(sizeWith(true)).toBeLessThan(data.length * 0.8);
    expect(sizeWith(keen)).toBeLessThan(data.length * 0.55);
  });

  test.each([{ hashLog: 6 }, { minMatch: 1000 }, { hashRateLog: 12 }])("%j finds fewer", (weak) => {
    expect(sizeWith({ ...keen, ...weak })).toBeGreaterThan(sizeWith(keen) * 1.2);
  });

  test("larger buckets lose fewer entries of a table that is just large enough", () => {
    const tight = { ...keen, hashLog: 11, hashRateLog: 7 };
    expect(sizeWith({ ...tight, bucketSizeLog: 1 })).toBeGreaterThan(sizeWith({ ...tight, bucketSizeLog: 6 }));
  });
});

test("the window widens to 128 MiB, and a copy beyond the level's own window is found", () => {
  const original = noise(100_000);
  const data = concat([original, new Uint8Array(3 << 20), original]);
  expect(compress(data, { level: 1 }).length).toBeGreaterThan(200_000);
  const compressor = new Compressor({ level: 1, longDistance: true });
  const frame = expectFrame(pushAll(compressor, data, 100_001), data);
  compressor.dispose();
  expect(frame.length).toBeLessThan(102_000);
  expect(readFrame(frame).windowSize).toBe(2 ** 27);
});

test("copies are still found after the window has slid", () => {
  const data = concat(Array.from({ length: 8 }, (_, seed) => Array(2).fill(noise(50_000, seed * 1000))).flat());
  const frame = roundTrip(data, { level: 1, ...FORGETFUL, windowLog: 17, longDistance: true });
  expect(frame.length).toBeLessThan(data.length * 0.51);
});
