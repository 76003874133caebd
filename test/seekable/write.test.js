import { execFileSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { compress, decompress, Dictionary } from "zestd";
import {
  compressSeekable,
  createSeekTable,
  openSeekable,
  SeekableCompressionStream,
  SeekableCompressor,
} from "zestd/seekable";
import { chunks, concat, mixture, seededRandom, text } from "../support/data.js";
import { hasCommand } from "../support/environment.js";
import { expectBytes } from "../support/expect.js";
import { libzstdDecompress } from "../support/libzstd.js";
import { bytesOf, frameChecksum, rowsOf } from "./support.js";

const data = mixture(100_000);

describe("compressSeekable", () => {
  test.each([0, 1, 29_999, 30_000, 30_001, 90_000])("%i bytes give frames and a table as specified", (size) => {
    const content = data.subarray(0, size);
    const file = compressSeekable(content, { frameSize: 30_000 });
    const parts = size > 0 ? chunks(content, 30_000) : [content];
    const rows = rowsOf(file);
    expect(rows.map((row) => row.slice(1))).toEqual(parts.map((part) => [part.length, frameChecksum(part)]));
    let offset = 0;
    for (const [index, [compressedSize]] of rows.entries()) {
      expectBytes(libzstdDecompress(file.subarray(offset, (offset += compressedSize)), 30_000), parts[index]);
    }
    expect(offset + 17 + 12 * rows.length).toBe(file.length);
    expect(file.buffer.byteLength).toBe(file.length);
    expectBytes(decompress(file), content);
  });

  test.skipIf(!hasCommand("zstd")).each([[data], [new Uint8Array(0)]])("plain zstd decodes it", (content) => {
    for (const checksum of [true, false]) {
      const input = compressSeekable(content, { frameSize: 7000, checksum });
      expectBytes(execFileSync("zstd", ["-dc"], { input }), content);
    }
  });

  test("frames hold 1 MiB by default", () => {
    expect(rowsOf(compressSeekable(new Uint8Array(2 ** 21 + 1))).map((row) => row[1])).toEqual([2 ** 20, 2 ** 20, 1]);
  });

  test("passes options on to each frame", async () => {
    const options = { level: 9, checksum: false, dictionary: new Dictionary(text(20_000, 2)) };
    const content = text(10_000);
    const file = compressSeekable(content, { ...options, frameSize: 2000 });
    const frames = chunks(content, 2000).map((part) => compress(part, options));
    expect(rowsOf(file)).toEqual(frames.map((frame) => [frame.length, 2000]));
    expectBytes(await (await openSeekable(file, { dictionary: options.dictionary })).read(), content);
  });

  test.each([
    [{ frameSize: 0 }, RangeError],
    [{ frameSize: 2 ** 30 + 1 }, RangeError],
    [{ level: 23 }, RangeError],
    [{ pledgedSize: 1 }, TypeError],
    [{ format: "magicless" }, TypeError],
    [{ prefix: data }, TypeError],
  ])("refuses bad option %#", (options, type) => {
    expect(() => compressSeekable("x", options)).toThrow(type);
    expect(() => compressSeekable("x", options)).toThrow(Object.keys(options)[0]);
  });
});

describe("writing in chunks", () => {
  const options = { frameSize: 9000 };
  const whole = compressSeekable(data, options);

  test("the bytes do not depend on the chunks, and a compressor can be used again", () => {
    const random = seededRandom(1);
    const compressor = new SeekableCompressor(options);
    for (const size of [9000, 27_000, () => random(50), () => random(30_000)]) {
      const parts = chunks(data, size);
      const last = parts.pop();
      expectBytes(concat([...parts.map((part) => compressor.push(part)), compressor.end(last)]), whole);
    }
    compressor.dispose();
    expect(() => compressor.push("x")).toThrow(/disposed/);
  });

  test("endFrame cuts between records, and writes no empty frame", () => {
    const writer = new SeekableCompressor();
    const file = concat([writer.push("one\n"), writer.endFrame(), writer.endFrame(), writer.end("three\n")]);
    expect(rowsOf(file).map((row) => row[1])).toEqual([4, 6]);
  });

  test("a character may be split between chunks", () => {
    const writer = new SeekableCompressor({ frameSize: 3 });
    expect(Buffer.from(decompress(concat([writer.push("a\ud83d"), writer.end("\ude00")]))).toString()).toBe("a😀");
  });

  test("the stream writes the same file", async () => {
    const input = new Blob(chunks(data, 7777)).stream();
    expectBytes(await bytesOf(input.pipeThrough(new SeekableCompressionStream(options))), whole);
  });
});

describe("createSeekTable", () => {
  test("joins parts that were written separately", async () => {
    const frames = [];
    const entries = [];
    for (const part of chunks(data, 40_000)) {
      const file = compressSeekable(part, { frameSize: 15_000 });
      const list = (await openSeekable(file)).frames();
      frames.push(file.subarray(0, list.at(-1).compressedOffset + list.at(-1).compressedSize));
      entries.push(...JSON.parse(JSON.stringify(list)));
    }
    const file = concat([...frames, createSeekTable(entries)]);
    expect(rowsOf(file)).toHaveLength(8);
    expectBytes(await (await openSeekable(file)).read(), data);
  });

  test("writes the bytes that the specification gives", () => {
    expect(Buffer.from(createSeekTable([{ compressedSize: 0x0102, contentSize: 0x030405 }])).toString("hex")).toBe(
      ["5e2a4d18", "11000000", "02010000", "05040300", "01000000", "00", "b1ea928f"].join(""),
    );
  });

  const entry = { compressedSize: 20, contentSize: 30 };
  test.each([
    ["frames", /frames must be an array/],
    [[null], /frames\[0] must be an object/],
    [[entry, { ...entry, checksum: 1 }], /every frame a checksum/],
    [[{ ...entry, contentSize: 2 ** 32 }], /frames\[0].contentSize/],
    [[{ ...entry, compressedSize: 0 }], /too small/],
  ])("refuses %j", (frames, message) => expect(() => createSeekTable(frames)).toThrow(message));
});
