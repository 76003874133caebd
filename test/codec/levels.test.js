// What the levels promise about size: among themselves, on kinds of data that mislead a parser, and at the top.

import { describe, expect, test } from "vitest";
import { compress, Compressor, Dictionary, estimateCompressorMemory, getParameters } from "zestd";
import { chunks, concat, edited, messages, mixture, noise, recurring, table, text } from "../support/data.js";
import { pushAll } from "../support/drive.js";
import { expectBytes } from "../support/expect.js";
import { fixture } from "../support/fixtures.js";
import { readFrame } from "../support/frame-reader.js";
import { expectFrame, roundTrip } from "../support/round-trip.js";
import { BLOCK_SIZE } from "./lengths.js";
import { expectNoLevelLarger, IDENTIFIERS } from "./levels.js";

describe("no level is over 5% larger than a lower one", () => {
  test.each(Object.keys(IDENTIFIERS))("on %s", (kind) => {
    expectNoLevelLarger(IDENTIFIERS[kind](270_000), [1, 2, 3, 5, 6, 9, 11, 13], 1.05);
  });
});

describe("the finders that only larger content selects", () => {
  const data = concat([mixture(BLOCK_SIZE - 20_000, 3), ...messages(150)]);

  // A small window slides, and the stream is cut in other places each time.
  test.each([5, 8, 10, 11, 12, 13, 15])("at level %i give the same valid frame however it is fed", (level) => {
    const options = { level, srcSizeHint: 1e6, windowLog: 14 };
    const frame = expectFrame(pushAll(new Compressor(options), data, 9999), data);
    expectBytes(pushAll(new Compressor(options), data, 70_001), frame);
  });

  test.each([6, 12, 14])("at level %i forget the last frame, with a table of short matches too", (level) => {
    const options = { level, srcSizeHint: 1e6, minMatch: 3 };
    const [used, fresh] = [new Compressor(options), new Compressor(options)];
    const stream = (compressor, bytes) => concat([compressor.push(bytes), compressor.flush(), compressor.end()]);
    // An entry that was left from the same content would be a match with itself.
    const next = text(5000);
    stream(used, next);
    expectBytes(expectFrame(stream(used, next), next), stream(fresh, next));
  });
});

test.each([0, 0xff])("every level finds a run of %i after noise, at each size of table", (value) => {
  const data = concat([noise(300), new Uint8Array(20_000).fill(value), noise(100, 2)]);
  for (const srcSizeHint of [16_000, 100_000, 200_000, 1e6, 3e6]) {
    for (let level = 1; level <= 15; level++) {
      const compressor = new Compressor({ level, srcSizeHint });
      const frame = expectFrame(concat([compressor.push(data), compressor.flush(), compressor.end()]), data);
      expect(frame.length, `level ${level} for ${srcSizeHint} bytes`).toBeLessThan(500);
    }
  }
});

test.each([5, 7, 9])("level %i searches to the end of short blocks, as rows do", (level) => {
  const pieces = chunks(concat(messages(200)), 60);
  const [usual, withRows] = [undefined, true].map((useRowMatchFinder) => {
    const compressor = new Compressor({ level, useRowMatchFinder });
    return concat(pieces.flatMap((piece) => [compressor.push(piece), compressor.flush()])).length;
  });
  expect(usual).toBeLessThan(withRows * 1.03);
});

describe("the optimal strategies", () => {
  const records = concat(messages(80));

  test.each(["btopt", "btultra", "btultra2"])("%s with rows beats lazy2, and differs from the tree", (strategy) => {
    const options = { level: 16, strategy, searchLog: 5 };
    const frame = roundTrip(records, { ...options, useRowMatchFinder: true });
    expect(frame.length).toBeLessThan(compress(records, { ...options, strategy: "lazy2" }).length);
    expect(frame).not.toEqual(compress(records, options));
  });

  test("btultra2 gains from following other repeat offsets", () => {
    const data = table(40_000);
    const [one, several] = ["btultra", "btultra2"].map((strategy) => roundTrip(data, { level: 19, strategy }).length);
    expect(several).toBeLessThan(one);
  });
});

describe('level "max"', () => {
  const prose = text(12_000);

  test.each([
    ["records", concat(messages(70))],
    ["prose", prose],
    ["numbers", table(12_000)],
  ])("is smaller than levels 19 and 22 on %s", (_, data) => {
    const sizes = [19, 22].map((level) => compress(data, { level }).length);
    expect(roundTrip(data, { level: "max" }).length).toBeLessThan(Math.min(...sizes));
  });

  test.each([
    ["nothing", new Uint8Array(0), {}],
    ["one byte", Uint8Array.of(1), {}],
    ["noise", noise(3000), {}],
    ["long runs", concat([new Uint8Array(9000), prose.subarray(0, 500), new Uint8Array(9000)]), {}],
    ["small blocks in a small window", recurring(6000), { maxBlockSize: 1024, windowLog: 10 }],
    ["a target block size", prose, { targetCBlockSize: 1340 }],
    ["a prefix", edited(prose, 20), { prefix: prose, longDistance: true }],
    ["rows", recurring(6000), { useRowMatchFinder: true }],
    ["raw literals", recurring(6000), { literalCompressionMode: "uncompressed" }],
  ])("works with %s", (_, data, options) => {
    roundTrip(data, { level: "max", ...options });
  });

  test("uses a dictionary", () => {
    const bytes = fixture("messages.dictionary");
    const [message] = messages(1, 77);
    const frame = roundTrip(message, { level: "max", dictionary: new Dictionary(bytes) }, bytes);
    expect(frame.length).toBeLessThan(compress(message, { level: "max" }).length / 2);
  });

  test("takes memory by the size of the content, and can keep to HTTP's window", () => {
    expect(estimateCompressorMemory({ level: "max" }, 10_000)).toBeLessThan(2 << 20);
    expect(estimateCompressorMemory({ level: "max" }, 1e6)).toBeLessThan(32 << 20);
    expect(getParameters({ level: "max" }, 2 ** 40).windowLog).toBe(27);
    const compressor = new Compressor({ level: "max", windowLog: 23, srcSizeHint: 1000 });
    expect(readFrame(concat([compressor.push(prose), compressor.flush()])).windowSize).toBe(8 << 20);
  });
});

test("long-distance parameters given with a prefix are used", () => {
  const prefix = noise(100_000);
  const data = edited(prefix, 200);
  // With so small a table, only long-distance matching finds the prefix's pieces of 500 bytes.
  const sizeWith = (minMatch) => roundTrip(data, { level: 1, hashLog: 6, prefix, longDistance: { minMatch } }).length;
  expect(sizeWith(4096)).toBeGreaterThan(2 * sizeWith(32));
});
