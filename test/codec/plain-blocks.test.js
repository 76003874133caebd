// In one call, raw and RLE blocks go straight to the result, and reach the window only if a compressed block follows.
// Likewise a frame that starts with noise is written straight to an array of its greatest size.

import { describe, expect, test } from "vitest";
import { compress, Compressor, decompress, decompressInto, Decompressor, estimateDecompressorMemory } from "zestd";
import { describeEachBuild } from "../support/builds.js";
import { concat, noise, seededRandom, text } from "../support/data.js";
import { pushAll } from "../support/drive.js";
import { expectBytes, expectCode } from "../support/expect.js";
import { FrameBuilder, skippableFrame } from "../support/frame-builder.js";
import { libzstdDecompress } from "../support/libzstd.js";
import { expectFrame } from "../support/round-trip.js";
import { BLOCK_SIZE } from "./lengths.js";

const STALE = 0xa5;
const POOL = noise(2 * BLOCK_SIZE);
const DICTIONARY = noise(700, 2);

/** Adds `size` bytes in raw and RLE blocks of up to `limit` bytes, some of them empty. */
function addPlain(builder, size, limit, random) {
  for (const end = builder.size + size; builder.size < end;) {
    const length = Math.min(end - builder.size, [0, limit, random(limit), random(40)][random(4)]);
    const start = random(BLOCK_SIZE);
    if (random(4)) builder.raw(POOL.subarray(start, start + length));
    else builder.rle(random(256), length);
  }
  return builder;
}

const copyFrom = (offset, matchLength) => ({ sequences: [{ literalLength: 0, matchLength, offset }] });

/** Plain stretches of lengths around the window's, each followed by matches that reach as far as they may. */
function alternatingFrame(windowLog, rounds, seed, { dictionary, ...header } = {}) {
  const random = seededRandom(seed);
  const window = 2 ** windowLog;
  const limit = Math.min(window, BLOCK_SIZE);
  const builder = new FrameBuilder({ content: dictionary });
  const reach = () => (builder.size > window ? window : builder.size + (dictionary?.length ?? 0));
  for (let round = 0; round < rounds; round++) {
    const sizes = [1, 1 + random(window), window - 1, window, window + 1, window + random(2 * window)];
    addPlain(builder, sizes[random(sizes.length)], limit, random);
    builder.compressed(copyFrom(reach(), random(2) ? limit : 3 + random(50)));
    if (random(2)) builder.compressed(copyFrom(1 + random(reach()), 3 + random(limit - 2)));
  }
  addPlain(builder, rounds > 0 && random(2) ? 0 : 1 + random(window), limit, random);
  return builder.finish({ windowLog, ...header });
}

/** Decodes into the middle of a Buffer, whose `fill` is not an array's, and whose other bytes must stay. */
function expectInto(decode, content) {
  const room = Buffer.alloc(content.length + 20, STALE);
  expect(decode(room.subarray(10, -10))).toBe(content.length);
  const margin = new Uint8Array(10).fill(STALE);
  expectBytes(room, concat([margin, content, margin]));
}

describeEachBuild((api) => {
  test.each([
    [10, 8, 60],
    [13, 8, 12],
    [17, 6, 2],
    [19, 3, 2],
  ])("matches reach raw and RLE blocks in a window of 2^%i bytes", (windowLog, rounds, count) => {
    for (let seed = 0; seed < count; seed++) {
      const dictionary = seed % 3 ? undefined : DICTIONARY;
      const header = { dictionary, contentSizeBytes: seed % 2 ? 4 : 0, checksum: seed % 7 === 6 };
      const { frame, content } = alternatingFrame(windowLog, 1 + (seed % 4 === 2 ? 0 : rounds), seed, header);
      expectBytes(libzstdDecompress(frame, content.length, dictionary), content);
      expectBytes(api.decompress(frame, { dictionary }), content);
      expectInto((output) => api.decompressInto(frame, output, { dictionary }), content);
    }
  });
});

describe("raw and RLE blocks in one call", () => {
  test("need no more than the estimated budget", () => {
    for (const windowLog of [10, 18]) {
      const context = new Decompressor({ memoryBudget: estimateDecompressorMemory(2 ** windowLog) });
      for (const contentSizeBytes of [0, 4]) {
        const { frame, content } = alternatingFrame(windowLog, 5, windowLog, { contentSizeBytes });
        expectInto((output) => context.decompressInto(frame, output), content);
      }
      context.dispose();
    }
  });

  test("keep their order among frames with and without checksums", () => {
    const parts = Array.from({ length: 30 }, (_, seed) =>
      alternatingFrame(10 + (seed % 3), seed % 4, seed, { contentSizeBytes: 4, checksum: seed % 5 === 0 }),
    );
    const input = concat(parts.flatMap(({ frame }, index) => (index % 2 ? [frame] : [frame, skippableFrame()])));
    const content = concat(parts.map((part) => part.content));
    expectBytes(decompress(input), content);
    expectInto((output) => decompressInto(input, output, { ignoreChecksum: true }), content);
  });

  const plain = (size) => addPlain(new FrameBuilder(), size, 1024, seededRandom(size));

  test.each([
    ["the frame's start", () => plain(500).compressed(copyFrom(501, 8))],
    ["the window", () => plain(5000).compressed(copyFrom(1025, 8))],
    ["the window, to a dictionary", () => plain(1025).compressed(copyFrom(1026, 8)), DICTIONARY],
  ])("do not let a match pass %s", (_, build, dictionary) => {
    const input = concat([plain(3000), build()].map((builder) => builder.finish({ windowLog: 10 }).frame));
    expectCode(() => decompressInto(input, new Uint8Array(10000), { dictionary }), "corrupt");
  });

  test.each([
    ["raw", new FrameBuilder().rle(1, 100).raw(noise(100))],
    ["RLE", new FrameBuilder().raw(noise(100)).rle(1, 100)],
  ])("stop at the output's end and at the limits, in a block that is %s", (_, builder) => {
    const { frame } = builder.finish();
    const room = new Uint8Array(200).fill(STALE);
    expectCode(() => decompressInto(frame, room.subarray(0, 199)), "output_too_large");
    expectCode(() => decompressInto(frame, room, { maxOutputSize: 199 }), "output_too_large");
    expectCode(() => decompressInto(builder.finish({ contentSize: 199, contentSizeBytes: 4 }).frame, room), "corrupt");
    expect(room[199]).toBe(STALE);
  });

  test("leave nothing behind for a stream, after a success or a failure", () => {
    const { frame, content } = alternatingFrame(10, 4, 1);
    const context = new Decompressor();
    const room = new Uint8Array(content.length);
    context.decompressInto(frame, room);
    expectBytes(pushAll(context, frame, 100), content);
    expectCode(() => context.decompressInto(frame.subarray(0, -1), room), "truncated");
    room.fill(0);
    expectBytes(pushAll(context, frame, 100), content);
    expect(room.some(Boolean)).toBe(false);
  });

  test("may expand over a thousand times, with or without compressed blocks", () => {
    for (const copies of [0, 2, 6]) {
      const builder = new FrameBuilder().rle(1, BLOCK_SIZE).rle(0, BLOCK_SIZE).rle(2, 77);
      for (let index = 0; index < copies; index++) builder.compressed(copyFrom(BLOCK_SIZE, BLOCK_SIZE));
      const { frame, content } = builder.finish({ contentSizeBytes: 4 });
      expectBytes(decompress(frame), content);
      const overstated = builder.finish({ contentSize: content.length + 1, contentSizeBytes: 4 });
      expectCode(() => decompress(overstated.frame), "corrupt");
    }
  });
});

describe("a frame that starts with noise", () => {
  const start = POOL.subarray(0, BLOCK_SIZE);
  const INPUTS = [
    ...[1, 2, 3, BLOCK_SIZE].map((size) => POOL.subarray(0, BLOCK_SIZE + size)),
    ...[new Uint8Array(2), new Uint8Array(BLOCK_SIZE + 1), text(BLOCK_SIZE + 9), start].map((rest) =>
      concat([start, rest]),
    ),
  ];

  test.each([
    {},
    { checksum: true },
    { level: -5, contentSizeFlag: false },
    { level: 16, blockSplitterLevel: 6, checksum: true },
    { targetCBlockSize: 1340 },
    { maxBlockSize: BLOCK_SIZE - 1 },
    { dictionary: DICTIONARY, checksum: true },
  ])("is the same in one call as in a stream, and owns its buffer: options %#", (options) => {
    for (const input of INPUTS) {
      const frame = expectFrame(compress(input, options), input, options.dictionary);
      expect(frame.buffer.byteLength).toBe(frame.length);
      const context = new Compressor({ ...options, pledgedSize: input.length });
      expectBytes(frame, pushAll(context, input, 50000));
      context.dispose();
    }
  });

  test("still has its pledged size checked", () => {
    for (const pledgedSize of [POOL.length - 1, POOL.length + 1])
      expectCode(() => new Compressor({ pledgedSize }).compress(POOL), "size_mismatch");
  });
});
