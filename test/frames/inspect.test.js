import { describe, expect, test } from "vitest";
import {
  compress,
  Compressor,
  decompressBound,
  getContentSize,
  getFrameSize,
  isFrame,
  iterateBlocks,
  iterateFrames,
  readFrameHeader,
  writeSkippableFrame,
} from "zestd";
import { concat, noise, text } from "../support/data.js";
import { expectCode } from "../support/expect.js";
import { libzstdCompress } from "../support/libzstd.js";

const hex = (digits) => Buffer.from(digits.replaceAll(" ", ""), "hex");
const unsized = (data, options) => compress(data, { ...options, contentSizeFlag: false });

describe("readFrameHeader", () => {
  // Each is worked out from the specification.
  test.each([
    ["20 00", { windowSize: 0, contentSize: 0, dictionaryId: 0, hasChecksum: false }],
    ["04 00", { windowSize: 1024, contentSize: undefined, dictionaryId: 0, hasChecksum: true }],
    ["01 0b 07", { windowSize: 2816, contentSize: undefined, dictionaryId: 7, hasChecksum: false }],
    ["62 3412 0100", { windowSize: 257, contentSize: 257, dictionaryId: 0x1234, hasChecksum: false }],
    ["80 58 00000001", { windowSize: 2 ** 21, contentSize: 2 ** 24, dictionaryId: 0, hasChecksum: false }],
    [
      "c7 ff ffffffff 0000000000010000",
      { windowSize: 15 * 2 ** 38, contentSize: 2 ** 40, dictionaryId: 2 ** 32 - 1, hasChecksum: true },
    ],
  ])("reads %s, asking for no byte too many", (fields, expected) => {
    for (const [format, header] of [
      ["zstd1", hex(`28b52ffd ${fields}`)],
      ["magicless", hex(fields)],
    ]) {
      expect(readFrameHeader(header, { format })).toEqual({ type: "zstd", headerSize: header.length, ...expected });
      for (let size = 0; size < header.length; size++) {
        const { type, needed } = readFrameHeader(header.subarray(0, size), { format });
        expect(type).toBe("incomplete");
        expect(needed).toBeGreaterThan(size);
        expect(needed).toBeLessThanOrEqual(header.length);
      }
    }
  });

  test("reads a skippable header without its payload", () => {
    const header = hex("5e2a4d18 ffffffff");
    expect(readFrameHeader(header)).toEqual({
      type: "skippable",
      headerSize: 8,
      variant: 14,
      payloadSize: 2 ** 32 - 1,
    });
    expect(readFrameHeader(header.subarray(0, 7))).toEqual({ type: "incomplete", needed: 8 });
  });

  test("refuses other data from its first wrong byte", () => {
    expectCode(() => readFrameHeader(hex("29")), "not_zstd");
    expect(expectCode(() => readFrameHeader(hex("1f8b0800")), "not_zstd").message).toMatch("gzip");
    expectCode(() => readFrameHeader(hex("27b52ffd 00")), "unsupported_version");
    expectCode(() => readFrameHeader(hex("28b52ffd 28 00")), "corrupt");
    expect(() => readFrameHeader("text")).toThrow(TypeError);
    expect(() => readFrameHeader(hex("28"), { format: "gzip" })).toThrow(RangeError);
  });
});

test("isFrame knows the magic numbers and nothing else", () => {
  for (const start of ["28b52ffd", "502a4d18", "5f2a4d18 00"]) expect(isFrame(hex(start))).toBe(true);
  for (const start of ["", "28b52f", "602a4d18", "27b52ffd", "37a430ec"]) expect(isFrame(hex(start))).toBe(false);
});

describe("a run of frames", () => {
  const parts = [
    writeSkippableFrame(noise(5), 3),
    libzstdCompress(text(300_000)),
    compress("", { checksum: true }),
    compress(noise(1000), { checksum: true }),
  ];
  const run = concat(parts);

  test("is cut into its frames", () => {
    const frames = [...iterateFrames(run)];
    expect(frames.map(({ size }) => size)).toEqual(parts.map(({ length }) => length));
    expect(frames.map(({ contentSize }) => contentSize)).toEqual([undefined, 300_000, 0, 1000]);
    expect(frames[0]).toMatchObject({ type: "skippable", variant: 3, payloadSize: 5, offset: 0 });
    for (const { offset, size } of frames) expect(getFrameSize(run.subarray(offset))).toBe(size);
  });

  test("has a content size, where unknown is not 0", () => {
    expect(getContentSize(run)).toBe(301_000);
    expect(getContentSize(compress(""))).toBe(0);
    expect(getContentSize(parts[0])).toBe(0);
    expect(getContentSize(unsized(""))).toBeUndefined();
    expect(getContentSize(concat([unsized("a"), run]))).toBeUndefined();
  });

  test("has a bound, which a header's word cannot raise", () => {
    expect(decompressBound(run)).toBe(301_000);
    expect(decompressBound(unsized(noise(200_000)))).toBe(200_000);
    expect(decompressBound(unsized(text(4500), { windowLog: 10 }))).toBe(5 * 1024);
    expect(decompressBound(hex("28b52ffd c0 00 0000000000010000 090000 61"))).toBe(1);
  });

  test("that is cut short is truncated, wherever the cut is", () => {
    for (const frame of [parts[0], parts[2], compress(text(3000), { windowLog: 10, checksum: true })]) {
      for (let size = 0; size < frame.length; size += size < 30 || size > frame.length - 50 ? 1 : 37) {
        for (const read of [getFrameSize, getContentSize, decompressBound])
          expectCode(() => read(frame.subarray(0, size)), "truncated");
      }
    }
  });

  test("gives its whole frames before it reports what follows them", () => {
    const frames = iterateFrames(concat([parts[2], hex("00")]));
    expect(frames.next().value.size).toBe(parts[2].length);
    expect(expectCode(() => frames.next(), "trailing_data").message).toMatch(`byte ${parts[2].length}`);
    expect(getFrameSize(concat([parts[2], hex("00")]))).toBe(parts[2].length);
  });

  test("may be magicless", () => {
    const options = { format: "magicless" };
    const bytes = concat([compress(text(999), options), compress("", options)]);
    expect([...iterateFrames(bytes, options)]).toHaveLength(2);
    expect(getContentSize(bytes, options)).toBe(999);
    expect(decompressBound(bytes, options)).toBe(999);
  });
});

test("iterateBlocks gives each block's kind and place", () => {
  const compressor = new Compressor();
  const pieces = [noise(100), new Uint8Array(500), text(2000)].map((part) =>
    concat([compressor.push(part), compressor.flush()]),
  );
  const frame = concat([...pieces, compressor.end()]);
  const { headerSize } = readFrameHeader(frame);
  expect([...iterateBlocks(frame)]).toEqual([
    { type: "raw", offset: headerSize, size: 103, contentSize: 100, isLast: false },
    { type: "rle", offset: headerSize + 103, size: 4, contentSize: 500, isLast: false },
    { type: "compressed", offset: headerSize + 107, size: pieces[2].length, contentSize: undefined, isLast: false },
    { type: "raw", offset: frame.length - 3, size: 3, contentSize: 0, isLast: true },
  ]);
  expect([...iterateBlocks(writeSkippableFrame(frame))]).toEqual([]);
  expectCode(() => [...iterateBlocks(frame.subarray(0, 50))], "truncated");
  expectCode(() => getFrameSize(hex("28b52ffd 0000 070000")), "corrupt");
  expectCode(() => getFrameSize(hex("28b52ffd 0000 0b0010 00")), "corrupt");
});
