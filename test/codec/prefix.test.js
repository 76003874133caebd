// Deltas against an earlier version. command-line.slow.test.js exchanges them with `zstd --patch-from`.

import { describe, expect, test } from "vitest";
import * as zestd from "zestd";
import { concat, edited, noise, text } from "../support/data.js";
import { decodingWays, pushAll } from "../support/drive.js";
import { expectBytes, expectCode } from "../support/expect.js";
import { fixture } from "../support/fixtures.js";
import { readFrame } from "../support/frame-reader.js";
import { expectFrame, FINDERS, roundTrip } from "../support/round-trip.js";

const { compress, Compressor, decompress, Decompressor } = zestd;

const prefix = text(50_000);
const next = edited(prefix, 20);

test.each(FINDERS)("%s makes a small delta", (_, finder) => {
  expect(roundTrip(next, { ...finder, prefix }).length).toBeLessThan(1500);
});

test.each(decodingWays(zestd))("%s applies a patch from zstd --patch-from", async (_, decode) => {
  const content = await decode(fixture("prose-edited.patch"), { prefix: fixture("prose.txt") });
  expectBytes(content, fixture("prose-edited.txt"));
});

describe("a prefix far larger than the level's window and tables needs no other option", () => {
  const large = noise(3 << 20);
  const swapped = edited(concat([large.subarray(1 << 20), large.subarray(0, 1 << 20)]), 50);

  test.each([-1, 1, 3])("at level %i", (level) => {
    expect(roundTrip(swapped, { level, prefix: large }).length).toBeLessThan(10_000);
  });

  test("in a stream of unknown size", () => {
    const frame = pushAll(new Compressor({ level: 1, prefix: large }), swapped, 100_000);
    expect(expectFrame(frame, swapped, large).length).toBeLessThan(10_000);
  });

  test("for a short excerpt of its start", () => {
    expect(roundTrip(large.subarray(0, 5000), { level: 1, prefix: large }).length).toBeLessThan(500);
  });
});

test("a prefix is raw content, even if it looks like a dictionary", () => {
  const bytes = fixture("messages.dictionary");
  const frame = compress(bytes, { prefix: bytes });
  expect(frame.length).toBeLessThan(200);
  expect(readFrame(frame).dictionaryId).toBe(0);
  expectBytes(decompress(frame, { prefix: bytes }), bytes);
});

test("a context uses its prefix for every frame", () => {
  const compressor = new Compressor({ prefix });
  const frames = [next, prefix].map((version) => compressor.compress(version));
  expect(frames[1].length).toBeLessThan(1000);
  expectBytes(pushAll(new Decompressor({ prefix }), concat(frames), 100), concat([next, prefix]));
});

test("a missing prefix is noticed, and a wrong one by the checksum", () => {
  const frame = compress(next, { prefix, checksum: true });
  expect(expectCode(() => decompress(frame), "corrupt").message).toContain("prefix");
  expectCode(() => decompress(frame, { prefix: text(prefix.length, 2) }), "checksum_mismatch");
});

test("empty versions", () => {
  roundTrip(next, { prefix: new Uint8Array(0) });
  roundTrip(new Uint8Array(0), { prefix });
});

test("a prefix and a dictionary exclude each other", () => {
  expect(() => compress(next, { prefix, dictionary: prefix })).toThrow(TypeError);
  expect(() => new Decompressor({ prefix, dictionary: prefix })).toThrow(TypeError);
});
