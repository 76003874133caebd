import { describe, expect, test } from "vitest";
import {
  compress,
  Compressor,
  Decompressor,
  estimateCompressorMemory,
  estimateDecompressorMemory,
  estimateDictionaryMemory,
  writeSkippableFrame,
} from "zestd";
import { concat, mixture, noise, text } from "../support/data.js";
import { expectBytes, expectCode } from "../support/expect.js";
import { libzstdCompress, libzstdDecompress } from "../support/libzstd.js";
import { trickle, watchingMemory } from "./growth.js";

const PAGE = 1 << 16;
const LEVELS = [-5, 1, 2, 3, 4, 5, 7, 9, 12, 13, 16, 19, 22];

/** Wasm memory grows by pages, from somewhere inside one. */
function expectCovers(estimate, growth) {
  expect(growth).toBeLessThanOrEqual(Math.ceil(estimate / PAGE) * PAGE);
  expect(estimate).toBeLessThanOrEqual(1.1 * (growth + PAGE));
}

/** Runs `use` on a new context, and checks `estimate` against what that holds and what wasm memory grew by. */
function expectEstimate(estimate, className, options, use) {
  watchingMemory((library, growth) => {
    const context = new library[className](options);
    use(context);
    expect(context.memoryUsage).toBeLessThanOrEqual(estimate);
    expect(estimate).toBeLessThanOrEqual(1.1 * context.memoryUsage);
    expectCovers(estimate, growth());
    context.dispose();
    expect(context.memoryUsage).toBe(0);
  });
}

function startStream(compressor) {
  compressor.push("a");
  compressor.flush();
}

describe("estimateCompressorMemory", () => {
  test.each(LEVELS)("covers a stream at level %d, and any one call", (level) => {
    const estimate = estimateCompressorMemory({ level });
    expectEstimate(estimate, "Compressor", { level }, startStream);
    for (let size = 1; size < 2 ** 40; size *= 2)
      expect(estimateCompressorMemory({ level }, size)).toBeLessThanOrEqual(estimate);
  });

  const history = text(100_000, 5);
  const CASES = {
    "level 1": { level: 1 },
    "level 7": { level: 7 },
    "a tree": { strategy: "btlazy2", hashLog: 15, chainLog: 16 },
    "small blocks": { windowLog: 10, hashLog: 10, chainLog: 10, maxBlockSize: 1024, checksum: true },
    "a target block size": { maxBlockSize: 1341, targetCBlockSize: 1340, checksum: true },
    "long distances": { longDistance: true, windowLog: 22 },
    "a dictionary's bytes": { dictionary: history },
    "a prefix": { prefix: history },
  };
  const input = concat([noise(140_000), mixture(260_000)]);

  test.each(Object.entries(CASES))("covers a stream with %s, however it is driven", (_, given) => {
    const withHistory = given.dictionary ?? given.prefix;
    for (const options of [given, { ...given, pledgedSize: input.length }]) {
      expectEstimate(estimateCompressorMemory(options), "Compressor", options, (compressor) =>
        expectBytes(libzstdDecompress(trickle(compressor, input, "end"), input.length, withHistory), input),
      );
    }
  });

  test.each(Object.entries(CASES))("covers one call with %s", (_, options) => {
    for (const size of [0, 1000, 300_000]) {
      expectEstimate(estimateCompressorMemory(options, size), "Compressor", options, (compressor) =>
        compressor.compress(input.subarray(0, size)),
      );
    }
  });

  test("covers a stream that ends within its first block", () => {
    for (const options of [
      { srcSizeHint: 100 },
      { level: 1, windowLog: 12 },
      { dictionary: text(3000), windowLog: 10 },
    ]) {
      for (const size of [1, 12_000, 13_384, 16_384, 16_385, 131_072]) {
        const compressor = new Compressor(options);
        trickle(compressor, input.subarray(0, size), "end");
        expect(compressor.memoryUsage).toBeLessThanOrEqual(estimateCompressorMemory(options));
        compressor.dispose();
      }
    }
  });

  test("refuses bad arguments", () => {
    expect(() => estimateCompressorMemory({ levl: 1 })).toThrow(/levl/);
    expect(() => estimateCompressorMemory({}, -1)).toThrow(/size/);
  });
});

describe("estimateDecompressorMemory", () => {
  test.each([0, 1000, 140_000, 900_000])("covers libzstd's frame of %d bytes, from its header", (size) => {
    const content = mixture(size);
    const frame = libzstdCompress(content, 1);
    const estimate = estimateDecompressorMemory(frame.subarray(0, 18));
    expectEstimate(estimate, "Decompressor", {}, (decompressor) => decompressor.decompress(frame));
    expectEstimate(estimate, "Decompressor", {}, (decompressor) => expectBytes(trickle(decompressor, frame), content));
  });

  test.each([10, 17, 21, 25])("covers a stream with a window of 2^%d bytes", (windowLog) => {
    const content = new Uint8Array(2 ** windowLog + 400_000);
    content.set(mixture(300_000));
    const frame = compress(content, { level: 1, windowLog, contentSizeFlag: false });
    const estimate = estimateDecompressorMemory(2 ** windowLog);
    expect(estimateDecompressorMemory(frame)).toBe(estimate);
    expectEstimate(estimate, "Decompressor", {}, (decompressor) => expectBytes(trickle(decompressor, frame), content));
  });

  test("passes over skippable frames, and refuses what is not a header", () => {
    const frame = compress(text(50_000));
    const skippable = writeSkippableFrame(noise(9));
    expect(estimateDecompressorMemory(concat([skippable, frame]))).toBe(estimateDecompressorMemory(frame));
    expect(estimateDecompressorMemory(skippable)).toBe(estimateDecompressorMemory(compress("")));
    expectCode(() => estimateDecompressorMemory(frame.subarray(0, 5)), "truncated");
    expectCode(() => estimateDecompressorMemory(skippable.subarray(0, 12)), "truncated");
    expectCode(() => estimateDecompressorMemory(text(20)), "not_zstd");
    expect(() => estimateDecompressorMemory(2 ** 32)).toThrow(RangeError);
  });

  test("a block much larger than its content may still arrive in pieces", () => {
    // 32,000 zeros, each given the longest code of a Huffman table: 11 bits.
    const field = (value, size) => Array.from({ length: size }, (_, index) => Math.floor(value / 256 ** index) % 256);
    const table = [127 + 11, 0x11, 0x23, 0x45, 0x67, 0x89, 0xa0];
    const stream = [...new Uint8Array(11_000), 1];
    const jump = field(stream.length, 2);
    const literals = [table, jump, jump, jump, stream, stream, stream, stream].flat();
    const block = [field(2 + (3 << 2) + (32_000 << 4) + literals.length * 2 ** 22, 5), literals, 0].flat();
    const header = [0x28, 0xb5, 0x2f, 0xfd, 0x40, 0x38, field(32_000 - 256, 2), field(5 + (block.length << 3), 3)];
    const frame = Uint8Array.from([...header, block].flat());
    const decompressor = new Decompressor();
    const content = concat([decompressor.push(frame.subarray(0, 99)), decompressor.push(frame.subarray(99))]);
    expectBytes(content, libzstdDecompress(frame, 32_000));
    expect(decompressor.memoryUsage).toBeGreaterThan(block.length);
  });
});

describe("estimateDictionaryMemory", () => {
  const bytes = text(700_000);
  const message = text(1000, 2);

  test.each([1, 3, 9, 13])("covers compressing at level %d", (level) => {
    for (const size of [message.length, undefined]) {
      watchingMemory((library, growth) => {
        const dictionary = new library.Dictionary(bytes);
        const compressor = new library.Compressor({ level, dictionary });
        if (size) compressor.compress(message);
        else startStream(compressor);
        const estimate = estimateDictionaryMemory(dictionary, { level }, size);
        expectCovers(estimate + estimateCompressorMemory({ level, dictionary }, size), growth());
      });
    }
  });

  test("covers decompressing", () => {
    const frame = libzstdCompress(message, 1, bytes);
    const estimate = estimateDictionaryMemory(bytes) + estimateDecompressorMemory(frame);
    expectEstimate(estimate, "Decompressor", { dictionary: bytes }, (decompressor) => decompressor.decompress(frame));
  });
});
