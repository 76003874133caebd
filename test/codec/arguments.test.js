// A bad argument is a TypeError or a RangeError that names it. parameters.test.js has the encoder's ranges.

import { describe, expect, test } from "vitest";
import * as zestd from "zestd";
import * as decoderOnly from "zestd/decompress";
import { expectCode } from "../support/expect.js";

const { compress, compressInto, Compressor, decompress, decompressInto, Decompressor, Dictionary, ZstdError } = zestd;

const frame = compress("content");
const room = () => new Uint8Array(100);

function expectError(action, type, name) {
  expect(action).toThrow(type);
  expect(action).toThrow(name);
}

function detached(view = (buffer) => buffer) {
  const buffer = new ArrayBuffer(8);
  const value = view(buffer);
  structuredClone(buffer, { transfer: [buffer] });
  return value;
}

test.each([
  ["data", (value) => compress(value)],
  ["data", (value) => compressInto(value, room())],
  ["output", (value) => compressInto("content", value)],
  ["data", (value) => decompress(value)],
  ["output", (value) => decompressInto(frame, value)],
  ["data", (value) => new Compressor().compress(value)],
  ["chunk", (value) => new Compressor().push(value)],
  ["chunk", (value) => new Compressor().end(value)],
  ["input", (value) => new Compressor().process(value, room())],
  ["output", (value) => new Compressor().process(frame, value)],
  ["data", (value) => new Decompressor().decompress(value)],
  ["chunk", (value) => new Decompressor().push(value)],
  ["input", (value) => new Decompressor().process(value, room())],
  ["output", (value) => new Decompressor().process(frame, value)],
  ["bytes", (value) => new Dictionary(value)],
  ["dictionary", (dictionary) => compress("", { dictionary })],
  ["prefix", (prefix) => compress("", { prefix })],
  ["dictionary", (dictionary) => decompress(frame, { dictionary })],
  ["prefix", (prefix) => decompress(frame, { prefix })],
])("%s must be bytes that still exist (%#)", (name, action) => {
  const gone = [detached(), detached((buffer) => new Uint8Array(buffer)), detached((buffer) => new DataView(buffer))];
  for (const value of [null, 0, 7, false, [1, 2], { length: 2 }, new Blob(["x"]), Promise.resolve(frame), ...gone]) {
    expectError(() => action(value), TypeError, name);
  }
});

test("data is required, and only compressing takes a string", () => {
  expectError(() => compress(), TypeError, "data");
  expectError(() => decompress(), TypeError, "data");
  expectError(() => decompress("KLUv/Q=="), TypeError, "data");
});

describe.each([
  ["compress", (options) => compress("", options)],
  ["compressInto", (options) => compressInto("", room(), options)],
  ["Compressor", (options) => new Compressor(options)],
  ["Compressor.reset", (options) => new Compressor().reset(options)],
  ["ZstdCompressionStream", (options) => new zestd.ZstdCompressionStream(options)],
  ["getParameters", (options) => zestd.getParameters(options)],
  ["decompress", (options) => decompress(frame, options)],
  ["decompressInto", (options) => decompressInto(frame, room(), options)],
  ["Decompressor", (options) => new Decompressor(options)],
  ["Decompressor.reset", (options) => new Decompressor().reset(options)],
  ["ZstdDecompressionStream", (options) => new zestd.ZstdDecompressionStream(options)],
  ["Dictionary", (options) => new Dictionary(frame, options)],
])("%s", (_, action) => {
  test("refuses an unknown option", () => {
    for (const key of ["levle", "constructor"]) expectError(() => action({ [key]: 1 }), TypeError, key);
  });

  test("refuses options that are not an object", () => {
    for (const options of [3, "fast", null, [], room()]) expectError(() => action(options), TypeError, "options");
  });
});

test("an undefined option is one that is not given", () => {
  expect(compress("content", { level: undefined, dictionary: undefined, longDistance: undefined })).toEqual(frame);
});

test.each([
  [{ checksum: 1 }, TypeError, "checksum"],
  [{ contentSizeFlag: 0 }, TypeError, "contentSizeFlag"],
  [{ dictIDFlag: "no" }, TypeError, "dictIDFlag"],
  [{ useRowMatchFinder: null }, TypeError, "useRowMatchFinder"],
  [{ strategy: 1 }, TypeError, "strategy"],
  [{ longDistance: 27 }, TypeError, "longDistance"],
  [{ longDistance: { windowLog: 27 } }, TypeError, "longDistance.windowLog"],
  [{ pledgedSize: -1 }, RangeError, "pledgedSize"],
  [{ pledgedSize: 2 ** 53 }, RangeError, "pledgedSize"],
  [{ srcSizeHint: 1.5 }, RangeError, "srcSizeHint"],
])("compressing refuses %j", (options, type, name) => expectError(() => compress("", options), type, name));

test.each([
  [{ maxOutputSize: -1 }, RangeError, "maxOutputSize"],
  [{ maxOutputSize: NaN }, RangeError, "maxOutputSize"],
  [{ maxOutputSize: "1" }, TypeError, "maxOutputSize"],
  [{ maxWindowSize: 2 ** 31 + 1 }, RangeError, /maxWindowSize.*2147483648/],
  [{ level: 3 }, TypeError, "level"],
])("decompressing refuses %j", (options, type, name) => expectError(() => decompress(frame, options), type, name));

test("other arguments", () => {
  expectError(() => new Compressor().process(frame, room(), "finish"), RangeError, "mode");
  expectError(() => zestd.compressBound(-1), RangeError, "size");
  expectError(() => zestd.compressBound("1"), TypeError, "size");
  expectError(() => zestd.getParameters({}, -1), RangeError, "size");
});

test("an output may share a buffer with the input, but no byte", () => {
  const memory = room();
  memory.set(frame);
  const input = memory.subarray(0, frame.length);
  for (const action of [compressInto, decompressInto]) {
    expectError(() => action(input, memory.subarray(frame.length - 1)), RangeError, "overlaps");
    expect(action(input, memory.subarray(frame.length))).toBeGreaterThan(0);
  }
});

test("init refuses bad options, and leaves the codec working", async () => {
  await expect(zestd.init({ simd: "yes" })).rejects.toThrow(TypeError);
  await expect(zestd.init({ smid: true })).rejects.toThrow(TypeError);
  await expect(zestd.init({ wasm: frame })).rejects.toMatchObject({ code: "wasm_unavailable" });
  expect(compress("content")).toEqual(frame);
});

test("a ZstdError is an Error with a name and a code, whichever entry point threw it", () => {
  for (const api of [zestd, decoderOnly]) {
    const error = expectCode(() => api.decompress(frame.subarray(0, 5)), "truncated");
    expect(error).toBeInstanceOf(Error);
    expect(error).toBeInstanceOf(decoderOnly.ZstdError);
    expect(error.name).toBe("ZstdError");
  }
  expect(Object.assign(new Error(), { code: "truncated" })).not.toBeInstanceOf(ZstdError);
});

test("zestd/decompress has the decoding half, and no encoder", () => {
  const names = Object.keys(decoderOnly);
  expect(Object.keys(zestd)).toEqual(expect.arrayContaining(names));
  expect(names).toEqual(
    expect.arrayContaining([
      "decompress",
      "decompressInto",
      "Decompressor",
      "Dictionary",
      "ZstdDecompressionStream",
      "init",
    ]),
  );
  expect(names.filter((name) => /(?<!de)compress/i.test(name))).toEqual([]);
});
