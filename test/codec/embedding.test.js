// The bytes that go in and come out: views, other realms, ownership, and wasm memory that grows.

import { runInNewContext } from "node:vm";
import { describe, expect, test } from "vitest";
import { compress, compressInto, Compressor, decompress, decompressInto, Decompressor, Dictionary } from "zestd";
import { concat, mixture, noise, text } from "../support/data.js";
import { expectBytes } from "../support/expect.js";
import { FrameBuilder, skippableFrame } from "../support/frame-builder.js";
import { expectFrame } from "../support/round-trip.js";

const data = text(4000);
const frame = compress(data);
/** Its length suits an array of any element size. */
const paddedFrame = concat([frame, skippableFrame(new Uint8Array(8 - (frame.length % 8)))]);

/** A buffer of `Type` with `bytes` in it, and `margin` other bytes on each side. */
function bufferOf(Type, bytes, margin = 0, options) {
  const buffer = new Type(bytes.length + 2 * margin, options);
  new Uint8Array(buffer).fill(0xee).set(bytes, margin);
  return buffer;
}

function viewOf(View, Type = ArrayBuffer) {
  return (bytes) => new View(bufferOf(Type, bytes, 24), 24, bytes.length / (View.BYTES_PER_ELEMENT ?? 1));
}

const foreign = runInNewContext("({ ArrayBuffer, SharedArrayBuffer, Uint8Array, DataView })");

describe.each([
  ["a Buffer with a byte offset", (bytes) => Buffer.from(bufferOf(ArrayBuffer, bytes, 3), 3, bytes.length)],
  ["a Uint8Array with a byte offset", viewOf(Uint8Array)],
  ["an Int8Array", viewOf(Int8Array)],
  ["a Uint16Array", viewOf(Uint16Array)],
  ["a Float64Array", viewOf(Float64Array)],
  ["a BigInt64Array", viewOf(BigInt64Array)],
  ["a DataView", viewOf(DataView)],
  ["an ArrayBuffer", (bytes) => bufferOf(ArrayBuffer, bytes)],
  ["a resizable ArrayBuffer", (bytes) => bufferOf(ArrayBuffer, bytes, 0, { maxByteLength: 1 << 20 })],
  ["a SharedArrayBuffer", (bytes) => bufferOf(SharedArrayBuffer, bytes)],
  ["a view of a SharedArrayBuffer", viewOf(Uint8Array, SharedArrayBuffer)],
  ["a Uint8Array from another realm", viewOf(foreign.Uint8Array, foreign.ArrayBuffer)],
  ["a DataView from another realm", viewOf(foreign.DataView, foreign.ArrayBuffer)],
  ["an ArrayBuffer from another realm", (bytes) => bufferOf(foreign.ArrayBuffer, bytes)],
  ["a SharedArrayBuffer from another realm", (bytes) => bufferOf(foreign.SharedArrayBuffer, bytes)],
])("%s", (_, wrap) => {
  const unwrap = (value) => new Uint8Array(value.buffer ?? value, value.byteOffset, value.byteLength);

  test("is read exactly, and left as it was", () => {
    const [content, compressed] = [wrap(data), wrap(paddedFrame)];
    expectBytes(compress(content), frame);
    expectBytes(new Compressor().end(content), frame);
    expectBytes(decompress(compressed), data);
    expectBytes(new Decompressor().push(compressed), data);
    expectBytes(unwrap(content), data);
    expectBytes(unwrap(compressed), paddedFrame);
    expectFrame(compress(wrap(new Uint8Array(0))), new Uint8Array(0));
  });

  test("serves as a dictionary or a prefix", () => {
    for (const options of [
      { dictionary: wrap(data) },
      { dictionary: new Dictionary(wrap(data)) },
      { prefix: wrap(data) },
    ]) {
      const delta = expectFrame(compress(data, options), data, data);
      expect(delta.length).toBeLessThan(200);
      expectBytes(new Decompressor(options).decompress(delta), data);
    }
  });

  test("serves as an output", () => {
    for (const [write, expected] of [
      [(output) => compressInto(data, output), frame],
      [(output) => new Compressor().process(data, output, "end").written, frame],
      [(output) => decompressInto(frame, output), data],
      [(output) => new Decompressor().process(frame, output).written, data],
    ]) {
      const output = wrap(new Uint8Array(data.length));
      expectBytes(unwrap(output).subarray(0, write(output)), expected);
    }
  });
});

test("options may come from another realm", () => {
  expectBytes(compress(data, runInNewContext("({ level: 7 })")), compress(data, { level: 7 }));
});

test.each([0, 10, 4000, 5000, 300_000])("a result for %i bytes is a plain Uint8Array that owns its buffer", (size) => {
  const content = Buffer.from(noise(size));
  const compressor = new Compressor();
  const results = [
    compress(content),
    compressor.push(content),
    compressor.flush(),
    compressor.end(),
    decompress(compress(content)),
    decompress(compress(content, { contentSizeFlag: false })),
    new Decompressor().push(compress(content)),
  ];
  for (const result of results) {
    expect(Object.getPrototypeOf(result)).toBe(Uint8Array.prototype);
    expect(result.buffer.byteLength).toBe(result.length);
    // Giving it away harms no later result.
    structuredClone(result, { transfer: [result.buffer] });
    expect(result.length).toBe(0);
  }
  expectBytes(decompress(compress(content)), content);
});

test("results, dictionaries and streams under way stay valid while wasm memory grows", () => {
  const long = mixture(300_000);
  const history = text(3000, 2);
  const dictionary = new Dictionary(history);
  const compressor = new Compressor({ dictionary });
  const decompressor = new Decompressor({ dictionary });
  const hogs = [];
  const pieces = [];
  const results = [];
  for (let start = 0; start < long.length; start += 50_000) {
    pieces.push(concat([compressor.push(long.subarray(start, start + 50_000)), compressor.flush()]));
    results.push(decompressor.push(pieces.at(-1).subarray(0, -5)));
    // Each takes megabytes, and hems in the decoder's growing window.
    hogs.push(new Compressor({ level: 9 }));
    hogs.at(-1).push(long);
    results.push(decompressor.push(pieces.at(-1).subarray(-5)));
  }
  expect(hogs.reduce((sum, hog) => sum + hog.memoryUsage, 0)).toBeGreaterThan(30 << 20);
  expectBytes(concat(results), long);
  expectFrame(concat([...pieces, compressor.end()]), long, history);
  for (const hog of hogs) hog.dispose();
});

test("a window that outgrows shared memory keeps its content and its dictionary", () => {
  const dictionary = noise(1000, 2);
  const builder = new FrameBuilder({ content: dictionary }).raw(noise(1000));
  while (builder.size < 34 << 20) builder.rle(builder.size % 251, 1 << 17);
  builder.compressed({ sequences: [{ literalLength: 0, matchLength: 2000, offset: builder.size + 1000 }] });
  const { frame, content } = builder.finish({ windowLog: 26 });
  expectBytes(decompress(frame, { dictionary }), content);
});
