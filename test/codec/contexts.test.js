// Compressor and Decompressor: their calls in every order, and their lifetimes.

import { describe, expect, test } from "vitest";
import { compress, Compressor, decompress, Decompressor } from "zestd";
import { chunks, concat, messages, mixture, noise, text } from "../support/data.js";
import { processCompressor, processDecompressor, pushAll } from "../support/drive.js";
import { expectBytes, expectCode } from "../support/expect.js";
import { FrameBuilder, skippableFrame } from "../support/frame-builder.js";
import { readFrame } from "../support/frame-reader.js";
import { expectFrame } from "../support/round-trip.js";
import { BLOCK_SIZE } from "./lengths.js";

const EMPTY = new Uint8Array(0);
const short = text(1000);
const long = mixture(3 * BLOCK_SIZE + 500);
const shortFrame = compress(short, { checksum: true });
const longFrame = compress(long, { checksum: true });

describe("Compressor", () => {
  test("push gives out blocks as they fill, and end starts the next frame", () => {
    const compressor = new Compressor();
    const early = compressor.push(long);
    expect(new Decompressor().push(early).length).toBeGreaterThanOrEqual(2 * BLOCK_SIZE);
    expectFrame(concat([early, compressor.end(short)]), concat([long, short]));
    expectFrame(pushAll(compressor, short, 1), short);
    expectFrame(compressor.end(), EMPTY);
  });

  test("a flush with nothing new gives nothing", () => {
    const compressor = new Compressor();
    expect(compressor.flush()).toHaveLength(0);
    const pieces = [compressor.push(short), compressor.flush()];
    expect(compressor.push(EMPTY)).toHaveLength(0);
    expect(compressor.flush()).toHaveLength(0);
    expectFrame(concat([...pieces, compressor.end()]), short);
  });

  test.each([1, 2, 1000])("process works with an output of %i bytes, in each mode", (size) => {
    const compressor = new Compressor({ checksum: true });
    const flushed = concat(["continue", "flush"].map((mode) => processCompressor(compressor, short, size, mode)));
    expectBytes(new Decompressor().push(flushed), concat([short, short]));
    const rest = processCompressor(compressor, short, size, "end");
    expectFrame(concat([flushed, rest]), concat([short, short, short]));
    expectBytes(processCompressor(compressor, short, size, "end"), shortFrame);
  });

  test("process takes no more input than it has room to answer", () => {
    const data = noise(10 * BLOCK_SIZE);
    const { read, written, done } = new Compressor().process(data, new Uint8Array(10));
    expect({ written, done }).toEqual({ written: 10, done: false });
    expect(read).toBeLessThanOrEqual(3 * BLOCK_SIZE);
  });

  test("end gives out what process had no room for", () => {
    const compressor = new Compressor({ checksum: true });
    const head = new Uint8Array(10);
    expect(compressor.process(short, head, "end")).toEqual({ read: short.length, written: 10, done: false });
    expectBytes(concat([head, compressor.end()]), shortFrame);
  });

  test("a character may be split between two strings", () => {
    const string = "a😀字😀😀";
    const compressor = new Compressor();
    const pieces = string.split("").flatMap((unit) => [compressor.push(unit), compressor.flush()]);
    expectFrame(concat([...pieces, compressor.end()]), Buffer.from(string));
  });

  test("half a character that is never completed is replaced, in its place", () => {
    const compressor = new Compressor();
    const bang = Buffer.from("!");
    for (const finish of [() => compressor.end(bang), () => processCompressor(compressor, bang, 99, "end")]) {
      expectFrame(concat([compressor.push("a\ud83d"), finish()]), Buffer.from("a\ufffd!"));
    }
    expectFrame(concat([compressor.push("a\ud83d"), compressor.end()]), Buffer.from("a\ufffd"));
  });

  test("half a character goes with the frame that failed", () => {
    const compressor = new Compressor({ pledgedSize: 3 });
    expectCode(() => compressor.push("too long \ud83d"), "size_mismatch");
    expectFrame(compressor.end("abc"), Buffer.from("abc"));
  });

  test("reset drops the frame, and keeps the options or replaces them all", () => {
    const compressor = new Compressor({ checksum: true });
    compressor.push(long);
    compressor.reset();
    expectBytes(compressor.end(short), shortFrame);
    compressor.reset({ level: 7 });
    expectBytes(compressor.end(short), compress(short, { level: 7 }));
  });

  test("options are read once", () => {
    const options = { longDistance: { minMatch: 32 }, checksum: true };
    const expected = compress(long, options);
    const compressor = new Compressor(options);
    options.checksum = false;
    options.longDistance.minMatch = 4096;
    expectBytes(compressor.compress(long), expected);
  });

  test("a whole frame, or a bad argument, does not disturb a stream", () => {
    const compressor = new Compressor({ checksum: true });
    const pieces = chunks(long, 100_000).map((chunk) => {
      expectBytes(compressor.compress(short), shortFrame);
      expect(() => compressor.push(7)).toThrow(TypeError);
      expect(() => compressor.reset({ level: 99 })).toThrow(RangeError);
      return compressor.push(chunk);
    });
    expectFrame(concat([...pieces, compressor.end()]), long);
  });
});

describe("Decompressor", () => {
  test("push gives each block with its last byte, and raw content as it comes", () => {
    const { frame } = new FrameBuilder()
      .raw(text(3))
      .rle(1, 50)
      .compressed({ literals: text(4) })
      .finish();
    const decompressor = new Decompressor();
    const sizes = chunks(frame, 1).map((byte) => decompressor.push(byte).length);
    expect(sizes.slice(6)).toEqual([0, 0, 0, 1, 1, 1, 0, 0, 0, 50, 0, 0, 0, 0, 0, 0, 0, 0, 4]);
  });

  test("process stops at each frame's end", () => {
    const skippable = skippableFrame(short);
    let input = concat([shortFrame, skippable, compress(EMPTY), shortFrame, Buffer.from("other data")]);
    const decompressor = new Decompressor();
    const output = new Uint8Array(5000);
    for (const [frame, written] of [
      [shortFrame, 1000],
      [skippable, 0],
      [compress(EMPTY), 0],
      [shortFrame, 1000],
    ]) {
      expect(decompressor.process(input, output)).toEqual({ read: frame.length, written, done: true });
      input = input.subarray(frame.length);
    }
    decompressor.end();
  });

  test("process is done only when all of the content is out", () => {
    const decompressor = new Decompressor();
    const output = new Uint8Array(999);
    const frame = compress(short);
    expect(decompressor.process(frame, output)).toEqual({ read: frame.length, written: 999, done: false });
    expect(decompressor.process(EMPTY, output)).toEqual({ read: 0, written: 1, done: true });
    expect(decompressor.process(shortFrame, new Uint8Array(1000)).done).toBe(true);
  });

  test("push goes on where process stopped", () => {
    const decompressor = new Decompressor();
    const head = new Uint8Array(10);
    const { read } = decompressor.process(longFrame, head);
    expectBytes(concat([head, decompressor.push(longFrame.subarray(read))]), long);
    decompressor.end();
  });

  test("reset drops the stream, and keeps the options or replaces them all", () => {
    const decompressor = new Decompressor({ maxOutputSize: 2000 });
    decompressor.push(shortFrame.subarray(0, 100));
    decompressor.reset();
    expectBytes(pushAll(decompressor, shortFrame, 100), short);
    expectCode(() => decompressor.decompress(longFrame), "output_too_large");
    decompressor.reset({});
    expectBytes(decompressor.decompress(longFrame), long);
  });

  test("a whole frame, a failed one, or a bad argument does not disturb a stream", () => {
    const decompressor = new Decompressor();
    const pieces = chunks(longFrame, 30_000).map((chunk) => {
      expectBytes(decompressor.decompress(shortFrame), short);
      expectCode(() => decompressor.decompress(shortFrame.subarray(0, 50)), "truncated");
      expect(() => decompressor.push("text")).toThrow(TypeError);
      return decompressor.push(chunk);
    });
    decompressor.end();
    expectBytes(concat(pieces), long);
  });

  test("works again after an error from any call", () => {
    const decompressor = new Decompressor();
    for (const [input, code] of [
      [longFrame.subarray(0, -1), "truncated"],
      [longFrame.with(-1, longFrame.at(-1) ^ 1), "checksum_mismatch"],
      [concat([shortFrame, short]), "trailing_data"],
    ]) {
      for (const decode of [
        (bytes) => decompressor.decompress(bytes),
        (bytes) => pushAll(decompressor, bytes, 50_000),
        (bytes) => processDecompressor(decompressor, bytes, 50_000, 40_000),
      ]) {
        expectCode(() => decode(input), code);
        expectBytes(decode(shortFrame), short);
      }
    }
  });
});

test("a frame that never ends gives each message at once, in constant memory", () => {
  const compressor = new Compressor({ windowLog: 15 });
  const decompressor = new Decompressor();
  const usage = messages(6000).map((message) => {
    expectBytes(decompressor.push(concat([compressor.push(message), compressor.flush()])), message);
    return compressor.memoryUsage + decompressor.memoryUsage;
  });
  expect(usage.at(-1)).toBe(usage[2000]);
});

test("streams of several contexts interleave", () => {
  const streams = [1, 3, 7].map((level) => ({
    data: mixture(200_000, level),
    compressor: new Compressor({ level }),
    decompressor: new Decompressor(),
  }));
  for (let start = 0; start < 200_000; start += 5000) {
    const pieces = streams.map(({ data, compressor }) =>
      concat([compressor.push(data.subarray(start, start + 5000)), compressor.flush()]),
    );
    const heads = streams.map(({ decompressor }, index) => decompressor.push(pieces[index].subarray(0, 20)));
    for (const [index, { data, decompressor }] of streams.entries()) {
      expectBytes(
        concat([heads[index], decompressor.push(pieces[index].subarray(20))]),
        data.subarray(start, start + 5000),
      );
    }
  }
});

describe.each([
  ["Compressor", Compressor, short, "compress"],
  ["Decompressor", Decompressor, shortFrame, "decompress"],
])("%s", (name, Context, input, whole) => {
  test("keeps no chunk: the caller may reuse it", () => {
    const context = new Context();
    const buffer = new Uint8Array(100);
    const pieces = chunks(input, 100).map((chunk) => {
      buffer.set(chunk);
      const piece = context.push(buffer.subarray(0, chunk.length));
      buffer.fill(0);
      return piece;
    });
    expectBytes(concat([...pieces, context.end() ?? EMPTY]), context[whole](input));
  });

  test("a loop around process that cannot progress is an error", () => {
    const context = new Context();
    const spin = () => {
      for (let rest = input, turn = 0; turn < 1000; turn++)
        rest = rest.subarray(context.process(rest, EMPTY, "end").read);
    };
    expectCode(spin, "no_progress");
  });

  test.each(["dispose", Symbol.dispose])("%s frees its memory, and later calls say so", (method) => {
    const context = new Context();
    context[whole](input);
    expect(context.memoryUsage).toBeGreaterThan(0);
    context[method]();
    context[method]();
    expect(context.memoryUsage).toBe(0);
    for (const call of [whole, `${whole}Into`, "push", "process"]) {
      expect(() => context[call](input, new Uint8Array(9))).toThrow(`${name} has been disposed`);
    }
    for (const call of ["end", "reset"]) expect(() => context[call]()).toThrow(TypeError);
  });
});

test("memory follows the window, not the input", () => {
  const data = concat(Array(20).fill(long));
  const compressor = new Compressor({ level: 1, windowLog: 17 });
  const decompressor = new Decompressor();
  const frame = compressor.compress(data);
  expect(readFrame(frame).windowSize).toBe(2 ** 17);
  expectBytes(decompressor.decompress(frame), data);
  expectBytes(decompress(frame), data);
  for (const context of [compressor, decompressor]) expect(context.memoryUsage).toBeLessThan(data.length / 4);
});
