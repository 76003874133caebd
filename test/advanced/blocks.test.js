import { describe, expect, test } from "vitest";
import { iterateBlocks } from "zestd";
import { BlockCompressor, BlockDecompressor } from "zestd/advanced";
import { concat, mixture, noise, text } from "../support/data.js";
import { expectBytes, expectCode } from "../support/expect.js";
import { libzstdCompress, libzstdDecompress } from "../support/libzstd.js";
import { frameOfBlocks, HISTORIES, mixedMessages, quotation, STRATEGIES } from "./support.js";

function expectReadable(decompressor, blocks, messages) {
  const read = blocks.map((block, index) => {
    if (block) return decompressor.decompressBlock(block);
    decompressor.insertBlock(messages[index]);
    return messages[index];
  });
  expectBytes(concat(read), concat(messages));
}

describe.each(HISTORIES)("a long mixed run with %s", (_, history, dictionaryBytes) => {
  const messages = mixedMessages(700, dictionaryBytes?.length ?? 1);
  const content = concat(messages);

  test.each(STRATEGIES)("is read by both decoders at %s", (strategy) => {
    // Small enough that the encoder's window slides and the decoder's wraps.
    const windowLog = [10, 15, 17][(STRATEGIES.indexOf(strategy) + (dictionaryBytes?.length ?? 1)) % 3];
    const compressor = new BlockCompressor({ ...history, strategy, windowLog });
    const blocks = messages.map((message) => compressor.compressBlock(message));
    expect(content.length).toBeGreaterThan(4 << 17);
    expect(blocks.filter(Boolean).length).toBeGreaterThan(50);
    expect(blocks.filter((block) => block === null).length).toBeGreaterThan(50);
    expect(blocks.every((block, index) => !block || block.length < messages[index].length)).toBe(true);

    expectReadable(new BlockDecompressor({ ...history, windowLog }), blocks, messages);
    const frame = frameOfBlocks(blocks, messages, windowLog);
    expectBytes(libzstdDecompress(frame, content.length, dictionaryBytes), content);
  });
});

test.each(STRATEGIES)("%s refers into an incompressible block, and into a dictionary", (strategy) => {
  const options = { dictionary: quotation, windowLog: 20 };
  const compressor = new BlockCompressor({ ...options, strategy });
  const messages = [noise(5000), noise(5000), quotation];
  const blocks = messages.map((message) => compressor.compressBlock(message));
  expect(blocks[0]).toBeNull();
  expect(blocks[1].length).toBeLessThan(200);
  expect(blocks[2].length).toBeLessThan(200);
  expectReadable(new BlockDecompressor(options), blocks, messages);
});

test("libzstd's blocks are read", () => {
  const content = concat([text(200_000), noise(300_000), mixture(500_000)]);
  const frame = libzstdCompress(content, 7);
  const decompressor = new BlockDecompressor();
  const pieces = Array.from(iterateBlocks(frame), ({ type, offset, size, contentSize }) => {
    const body = frame.subarray(offset + 3, offset + size);
    if (type === "compressed") return decompressor.decompressBlock(body);
    const piece = type === "raw" ? body : new Uint8Array(contentSize).fill(body[0]);
    decompressor.insertBlock(piece);
    return piece;
  });
  expectBytes(concat(pieces), content);
});

test("a run of one byte is a compressed block, and no data is none", () => {
  const compressor = new BlockCompressor();
  const messages = [new Uint8Array(1 << 17), new Uint8Array(0), new Uint8Array(1)];
  const blocks = messages.map((message) => compressor.compressBlock(message));
  expect(blocks[0].length).toBeLessThan(30);
  expect(blocks.slice(1)).toEqual([null, null]);
  expectReadable(new BlockDecompressor(), blocks, messages);
});

test("the decompressor keeps the window of its level or windowLog, and no more", () => {
  const compressor = new BlockCompressor({ level: 1 });
  const block = noise(1 << 17);
  const usage = [{ level: 1 }, { windowLog: compressor.windowLog }, {}].map((options) => {
    const decompressor = new BlockDecompressor(options);
    for (let size = 0; size < 4 * 2 ** compressor.windowLog; size += block.length) decompressor.insertBlock(block);
    return decompressor.memoryUsage;
  });
  expect(usage[0]).toBe(usage[1]);
  expect(usage[0]).toBeLessThan(2 * 2 ** compressor.windowLog);
  expect(usage[2]).toBeGreaterThan(4 * 2 ** compressor.windowLog);
});

test("after a bad block nothing is read until both sides reset", () => {
  const compressor = new BlockCompressor();
  const message = text(3000);
  const [first, second] = [compressor.compressBlock(message), compressor.compressBlock(message)];
  const decompressor = new BlockDecompressor();
  for (const bad of [second, first.subarray(0, 500), new Uint8Array(0), new Uint8Array((1 << 17) + 1)]) {
    expectCode(() => decompressor.decompressBlock(bad), "corrupt");
    expect(expectCode(() => decompressor.decompressBlock(first), "corrupt").message).toMatch("reset");
    decompressor.reset();
  }
  compressor.reset();
  expectBytes(compressor.compressBlock(message), first);
  expectBytes(decompressor.decompressBlock(first), message);
});

test("both sides keep to a budget", () => {
  const options = { windowLog: 16, memoryBudget: 3 << 20 };
  const messages = mixedMessages(100, 3);
  const [compressor, decompressor] = [new BlockCompressor(options), new BlockDecompressor(options)];
  expectReadable(
    decompressor,
    messages.map((message) => compressor.compressBlock(message)),
    messages,
  );
  expect([compressor.memoryUsage, decompressor.memoryUsage]).toEqual([3 << 20, 3 << 20]);
  for (const Context of [BlockCompressor, BlockDecompressor])
    expectCode(() => new Context({ ...options, windowLog: 22 }), "out_of_memory");
});

test("bad arguments are refused, and change nothing", () => {
  const [compressor, decompressor] = [new BlockCompressor(), new BlockDecompressor()];
  const tooLong = text((1 << 17) + 1);
  expect(() => compressor.compressBlock(tooLong)).toThrow(RangeError);
  expect(() => decompressor.insertBlock(tooLong)).toThrow(RangeError);
  expect(() => decompressor.decompressBlock(null)).toThrow(TypeError);
  expect(() => new BlockCompressor({ checksum: true })).toThrow(/checksum/);
  expect(() => new BlockDecompressor({ windowLog: 9 })).toThrow(/windowLog/);
  expectBytes(decompressor.decompressBlock(compressor.compressBlock(text(999))), text(999));
  for (const context of [compressor, decompressor]) {
    context.dispose();
    expect(context.memoryUsage).toBe(0);
    expect(() => context.reset()).toThrow(/disposed/);
  }
});
