import { describe, expect, test } from "vitest";
import { compress, decompress, Decompressor, readSkippableFrame, writeSkippableFrame } from "zestd";
import * as decoderOnly from "zestd/decompress";
import { chunks, concat, noise, text } from "../support/data.js";
import { expectBytes, expectCode } from "../support/expect.js";
import { libzstdCompress, libzstdDecompress } from "../support/libzstd.js";

function stream(input, size, options) {
  const decompressor = new Decompressor(options);
  const content = concat(chunks(input, size).map((chunk) => decompressor.push(chunk)));
  decompressor.end();
  return content;
}

describe("skippable frames", () => {
  test("keep their variant and payload, and libzstd passes over them", () => {
    expect([...writeSkippableFrame(Uint8Array.of(9), 15)]).toEqual([0x5f, 0x2a, 0x4d, 0x18, 1, 0, 0, 0, 9]);
    for (let variant = 0; variant < 16; variant++) {
      const payload = noise(variant * 500);
      const frame = writeSkippableFrame(payload, variant);
      const read = readSkippableFrame(concat([frame, noise(3)]));
      expect(read.variant).toBe(variant);
      expectBytes(read.payload, payload);
      expectBytes(libzstdDecompress(concat([compress(text(99)), frame]), 99), text(99));
    }
  });

  test("are told from other input", () => {
    expect(readSkippableFrame(compress("a"))).toBeUndefined();
    expectCode(() => readSkippableFrame(writeSkippableFrame(noise(9)).subarray(0, 16)), "truncated");
    expectCode(() => readSkippableFrame(text(9)), "not_zstd");
    expect(() => writeSkippableFrame(noise(1), 16)).toThrow(/variant/);
  });

  test.each([1, 7, Infinity])("are reported in order, from chunks of %d", (size) => {
    const payloads = [noise(0), noise(300), noise(5, 2)];
    const [first, second, third] = payloads.map((payload, index) => writeSkippableFrame(payload, index * 7));
    const seen = [];
    const onSkippableFrame = ({ variant, payload }, position) => seen.push([variant, payload, position]);
    const input = concat([first, compress("abc"), second, compress("de"), third]);
    expect(Buffer.from(stream(input, size, { onSkippableFrame })).toString()).toBe("abcde");
    expect(seen).toEqual([
      [0, payloads[0], 0],
      [7, payloads[1], 3],
      [14, payloads[2], 5],
    ]);
  });

  test("may be decompressed by the callback, in the middle of another call", () => {
    const threeFrames = (seed) => [1, 2, 3].map((part) => text(1000, seed + part));
    const pack = (parts) => concat(parts.map((part) => compress(part, { contentSizeFlag: false })));
    const [outer, inner] = [threeFrames(10), threeFrames(20)];
    let unpacked;
    const content = decompress(concat([pack(outer), writeSkippableFrame(pack(inner))]), {
      onSkippableFrame: ({ payload }) => (unpacked = decompress(payload)),
    });
    expectBytes(content, concat(outer));
    expectBytes(unpacked, concat(inner));
  });

  test("count against maxOutputSize only when they are asked for", () => {
    const frame = writeSkippableFrame(noise(100));
    expect(decompress(frame, { maxOutputSize: 99 })).toHaveLength(0);
    expectCode(() => decompress(frame, { maxOutputSize: 99, onSkippableFrame() {} }), "output_too_large");
    expect(() => decompress(frame, { onSkippableFrame: true })).toThrow(/onSkippableFrame/);
  });
});

describe("magicless frames", () => {
  const options = { format: "magicless" };
  const content = text(5000);
  const frame = libzstdCompress(content).subarray(4);

  test("are libzstd's frames without their first four bytes", () => {
    expectBytes(decompress(frame, options), content);
    expectBytes(decoderOnly.decompress(frame, options), content);
    const ours = concat([Uint8Array.of(0x28, 0xb5, 0x2f, 0xfd), compress(content, options)]);
    expectBytes(libzstdDecompress(ours, content.length), content);
  });

  test("follow each other, in any chunks", () => {
    const input = concat([frame, compress("", options), compress(content, { ...options, checksum: true })]);
    expectBytes(decompress(input, options), concat([content, content]));
    expectBytes(stream(input, 1, options), concat([content, content]));
  });

  test("are refused when cut short, or without the option", () => {
    for (const size of [0, 1, 2, 3, 6, frame.length - 1])
      expectCode(() => decompress(frame.subarray(0, size), options), "truncated");
    expectCode(() => decompress(frame), "not_zstd");
  });
});

test("ignoreChecksum passes over a wrong checksum, but not a missing one", () => {
  const frame = compress(text(999), { checksum: true });
  frame[frame.length - 1] ^= 1;
  expectCode(() => decompress(frame), "checksum_mismatch");
  expectBytes(decompress(frame, { ignoreChecksum: true }), text(999));
  expectBytes(stream(frame, 1, { ignoreChecksum: true }), text(999));
  expectCode(() => decompress(frame.subarray(0, -1), { ignoreChecksum: true }), "truncated");
});
