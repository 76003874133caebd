// What a stream promises, in either direction.

import { expect, test } from "vitest";
import { compress, Compressor, decompress, Decompressor, Dictionary, iterateFrames, readFrameHeader } from "zestd";
import { concat, noise, text } from "../support/data.js";
import { expectBytes, expectCode } from "../support/expect.js";
import { buildDictionary } from "../support/frame-builder.js";
import { libzstdCompress, libzstdDecompress } from "../support/libzstd.js";

const message = noise(2000);
const { bytes } = buildDictionary({ id: 123_456, content: message });
const dictionary = new Dictionary(bytes);

test("an ID is read from a dictionary and from a frame, and may be left out", () => {
  expect(dictionary.id).toBe(123_456);
  expect(new Dictionary(message).id).toBe(0);
  expect(readFrameHeader(libzstdCompress(message, 3, bytes)).dictionaryId).toBe(123_456);
  expect(readFrameHeader(compress(message, { dictionary })).dictionaryId).toBe(123_456);
  expect(readFrameHeader(compress(message, { dictionary, dictIDFlag: false })).dictionaryId).toBe(0);
});

test("a new frame starts with no reset, and keeps the dictionary", () => {
  const compressor = new Compressor({ dictionary });
  const decompressor = new Decompressor({ dictionary });
  for (let count = 0; count < 3; count++) {
    const frame = concat([compressor.push(message), compressor.end()]);
    expect(frame.length).toBeLessThan(100);
    expectBytes(libzstdDecompress(frame, message.length, bytes), message);
    expectBytes(decompressor.push(frame), message);
  }
  decompressor.end();
});

test("flush ends a block, not the frame", () => {
  const compressor = new Compressor();
  const decompressor = new Decompressor();
  const pieces = [0, 1].map(() => concat([compressor.push(message), compressor.flush()]));
  for (const piece of pieces) expectBytes(decompressor.push(piece), message);
  expect(pieces[1].length).toBeLessThan(100);
  expect(compressor.flush()).toHaveLength(0);
  expectCode(() => decompressor.end(), "truncated");
  expect([...iterateFrames(concat([...pieces, compressor.end()]))]).toHaveLength(1);
});

test("a pledged size that is not kept is size_mismatch, and the next frame starts afresh", () => {
  const compressor = new Compressor({ pledgedSize: 10 });
  expectCode(() => compressor.end(text(9)), "size_mismatch");
  expectCode(() => compressor.push(text(11)), "size_mismatch");
  expectCode(() => compressor.compress(text(11)), "size_mismatch");
  expectBytes(decompress(compressor.end(text(10))), text(10));
});

test("calls that can make no progress throw, and lose nothing", () => {
  const [none, output] = [new Uint8Array(0), new Uint8Array(5000)];
  const spin = (step) =>
    expectCode(() => {
      for (let calls = 0; calls < 100; calls++) step();
    }, "no_progress").message;

  const compressor = new Compressor();
  compressor.process(message, none, "end");
  expect(spin(() => compressor.process(none, none, "end"))).toMatch("no room");
  const frame = output.slice(0, compressor.process(none, output, "end").written);

  const decompressor = new Decompressor();
  decompressor.process(frame.subarray(0, 5), output);
  expect(spin(() => decompressor.process(none, output))).toMatch("more input");
  expectBytes(output.subarray(0, decompressor.process(frame.subarray(5), output).written), message);
});
