// Each option of the encoder does what it says, and has its range checked.

import { describe, expect, test } from "vitest";
import { compress, Compressor, decompress, getParameterBounds, getParameters } from "zestd";
import { concat, noise, periodic, text } from "../support/data.js";
import { pushAll } from "../support/drive.js";
import { expectBytes, expectCode } from "../support/expect.js";
import { readFrame, readSequences } from "../support/frame-reader.js";
import { libzstdCompress } from "../support/libzstd.js";
import { expectFrame, roundTrip, STRATEGIES } from "../support/round-trip.js";
import { BLOCK_SIZE } from "./lengths.js";

const prose = text(40_000);
const longProse = text(BLOCK_SIZE + 10_000);
const sizeWith = (options) => roundTrip(prose, options).length;
const LEVELS = Array.from({ length: 22 }, (_, index) => index + 1);

describe("effects", () => {
  test("the default level is 3, which 0 also means", () => {
    expectBytes(compress(prose), compress(prose, { level: 3 }));
    expectBytes(compress(prose, { level: 0 }), compress(prose, { level: 3 }));
  });

  test("higher levels give smaller output", () => {
    const sizes = [-100, -5, -1, 1, 7, 19].map((level) => sizeWith({ level }));
    expect(sizes).toEqual([...new Set(sizes)].sort((a, b) => b - a));
  });

  test("the nine strategies give nine different frames, and each family beats the one before", () => {
    const frames = STRATEGIES.map((strategy) =>
      roundTrip(prose, { strategy, searchLog: 4, minMatch: 4, targetLength: strategy === "fast" ? 0 : 64 }),
    );
    expect(new Set(frames.map((frame) => frame.join())).size).toBe(9);
    const sizes = ["fast", "greedy", "lazy2", "btultra2"].map((name) => frames[STRATEGIES.indexOf(name)].length);
    expect(sizes).toEqual(sizes.toSorted((a, b) => b - a));
  });

  const chains = { level: 7, strategy: "lazy", useRowMatchFinder: false };
  const rows = { ...chains, useRowMatchFinder: true };
  const tree = { level: 16, strategy: "btopt" };

  test.each([
    ["hashLog", 6, 16, { level: 1, strategy: "fast" }],
    ["hashLog", 6, 16, { strategy: "dfast", chainLog: 6 }],
    ["hashLog", 6, 16, chains],
    ["hashLog", 6, 16, rows],
    ["hashLog", 6, 16, { ...tree, searchLog: 2 }],
    ["chainLog", 6, 16, { strategy: "dfast" }],
    ["chainLog", 6, 16, chains],
    ["chainLog", 6, 16, tree],
    ["searchLog", 1, 6, chains],
    ["searchLog", 1, 6, rows],
    ["searchLog", 1, 6, tree],
    ["searchLog", 1, 6, { level: 13, strategy: "btlazy2" }],
    ["minMatch", 7, 5, { level: 1, strategy: "fast" }],
    ["minMatch", 7, 5, { strategy: "dfast" }],
    ["minMatch", 7, 5, rows],
    ["minMatch", 7, 4, tree],
    ["targetLength", 50, 1, { strategy: "fast" }],
    ["targetLength", 3, 100, tree],
    ["windowLog", 10, 16, {}],
    ["literalCompressionMode", "uncompressed", "auto", {}],
    ["literalCompressionMode", "auto", "huffman", { level: -5 }],
  ])("%s: %s gives more bytes than %s, with %j", (name, weak, strong, options) => {
    expect(sizeWith({ ...options, [name]: weak })).toBeGreaterThan(sizeWith({ ...options, [name]: strong }));
  });

  test("minMatch 3 finds matches of three bytes at new offsets", () => {
    const data = noise(8000);
    for (let index = 100; index < data.length; index += 5)
      data.copyWithin(index, index - 5 - (index % 61), index - 2 - (index % 61));
    const count = (minMatch) =>
      readSequences(roundTrip(data, { level: 19, minMatch })).sequences.filter(
        ({ matchLength, offsetValue }) => matchLength === 3 && offsetValue > 3,
      ).length;
    expect(count(3)).toBeGreaterThan(count(5));
  });

  test("useRowMatchFinder chooses the finder: rows have no use for chainLog", () => {
    expect(sizeWith({ ...rows, chainLog: 6 })).toBeLessThan(sizeWith({ ...chains, chainLog: 6 }));
  });

  test('"uncompressed" leaves all literals raw', () => {
    const { blocks } = readFrame(roundTrip(longProse, { literalCompressionMode: "uncompressed" }));
    expect(new Set(blocks.map((block) => block.literalsType))).toEqual(new Set(["raw"]));
  });

  test.each([1024, 5000])("maxBlockSize %i", (maxBlockSize) => {
    const { blocks } = readSequences(roundTrip(prose, { maxBlockSize }));
    expect(Math.max(...blocks.map((block) => block.contentSize))).toBe(maxBlockSize);
  });

  test("checksum", () => {
    expect(readFrame(compress(prose)).hasChecksum).toBe(false);
    expect(readFrame(roundTrip(prose, { checksum: true })).hasChecksum).toBe(true);
  });

  test.each([0, 100, 40_000])("contentSizeFlag, with %i bytes", (size) => {
    const data = prose.subarray(0, size);
    expect(readFrame(compress(data)).contentSize).toBe(size);
    expect(readFrame(roundTrip(data, { contentSizeFlag: false })).contentSize).toBeUndefined();
  });

  test("format", () => {
    const frame = compress(prose, { format: "magicless" });
    expectBytes(frame, compress(prose, { format: "zstd1" }).subarray(4));
    expectBytes(decompress(frame, { format: "magicless" }), prose);
  });

  test("srcSizeHint chooses a stream's parameters, is not stated, and may be wrong", () => {
    const [plain, hinted] = [undefined, 5000].map((srcSizeHint) =>
      readFrame(expectFrame(pushAll(new Compressor({ srcSizeHint }), longProse, 9999), longProse)),
    );
    expect(hinted.windowSize).toBeLessThan(plain.windowSize);
    expect(hinted.contentSize).toBeUndefined();
  });
});

describe("pledgedSize", () => {
  test("is stated in a stream's header", () => {
    const frame = pushAll(new Compressor({ pledgedSize: longProse.length }), longProse, 9999);
    expect(readFrame(expectFrame(frame, longProse)).contentSize).toBe(longProse.length);
  });

  test("takes eight bytes from 4 GiB on", () => {
    for (const pledgedSize of [2 ** 32 - 1, 2 ** 32, Number.MAX_SAFE_INTEGER]) {
      const compressor = new Compressor({ pledgedSize });
      expect(readFrame(concat([compressor.push(prose), compressor.flush()])).contentSize).toBe(pledgedSize);
    }
  });

  test.each([0, 99, 101])("of %i for 100 bytes is a mismatch, after which the context works", (pledgedSize) => {
    const data = prose.subarray(0, 100);
    expect(expectCode(() => compress(data, { pledgedSize }), "size_mismatch").message).toContain("pledgedSize");
    const compressor = new Compressor({ pledgedSize });
    expectCode(() => pushAll(compressor, data, 30), "size_mismatch");
    const kept = prose.subarray(0, pledgedSize);
    expectFrame(pushAll(compressor, kept, 30), kept);
  });
});

describe("bounds", () => {
  const optionsWith = (name, value) => name.split(".").reduceRight((inner, key) => ({ [key]: inner }), value);

  describe.each([
    ["level", -131072, 22],
    ["windowLog", 10, 31],
    ["hashLog", 6, 30],
    ["chainLog", 6, 30],
    ["searchLog", 1, 30],
    ["minMatch", 3, 7],
    ["targetLength", 0, 131072],
    ["blockSplitterLevel", 0, 6],
    ["targetCBlockSize", 1340, 131072],
    ["maxBlockSize", 1024, 131072],
    ["longDistance.hashLog", 6, 30],
    ["longDistance.minMatch", 4, 4096],
    ["longDistance.bucketSizeLog", 1, 8],
    ["longDistance.hashRateLog", 0, 25],
  ])("%s", (name, min, max) => {
    test("has libzstd's range, and both ends work with every strategy", () => {
      expect(getParameterBounds(name)).toEqual({ min, max });
      const data = concat([prose.subarray(0, 1500), periodic(1500, 300)]);
      for (const strategy of STRATEGIES) {
        for (const value of [min, max]) roundTrip(data, { strategy, ...optionsWith(name, value) });
      }
    });

    test("out of range is a RangeError that names the range", () => {
      for (const value of [min - 1, max + 1, min + 0.5, NaN, Infinity]) {
        const action = () => compress(prose, optionsWith(name, value));
        expect(action).toThrow(RangeError);
        expect(action).toThrow(new RegExp(`${name}.* ${min} .* ${max}`));
      }
      expect(() => compress(prose, optionsWith(name, `${min}`))).toThrow(TypeError);
    });
  });

  test.each([
    ["strategy", "btultra2"],
    ["literalCompressionMode", "huffman"],
    ["format", "magicless"],
  ])("an unknown %s is a RangeError that lists the choices", (name, choice) => {
    const action = () => compress(prose, { [name]: "other" });
    expect(action).toThrow(RangeError);
    expect(action).toThrow(new RegExp(`${name}.*${choice}`));
  });

  test("an unknown name has none", () => {
    expect(() => getParameterBounds("toString")).toThrow(RangeError);
  });
});

describe("getParameters", () => {
  test.each([-5, 1, 3, 6, 12, 17])("at level %i gives what the encoder uses", (level) => {
    const parameters = getParameters({ level }, prose.length);
    expectBytes(compress(prose, { level, ...parameters }), compress(prose, { level }));
  });

  test("follows the size and the options", () => {
    expect(getParameters({}, 1000).windowLog).toBe(10);
    expect(getParameters({ pledgedSize: 1000 })).toEqual(getParameters({}, 1000));
    const chosen = {
      strategy: "btopt",
      windowLog: 20,
      hashLog: 12,
      chainLog: 13,
      searchLog: 2,
      minMatch: 6,
      targetLength: 9,
    };
    expect(getParameters(chosen)).toEqual({ ...chosen, longDistance: false });
    expect(getParameters({ longDistance: { minMatch: 100 } })).toMatchObject({
      windowLog: 27,
      longDistance: { minMatch: 100 },
    });
  });
});

describe("windows", () => {
  test("levels to 19 stay within HTTP's 8 MiB, at any size", () => {
    for (const level of [-5, ...LEVELS.slice(0, 19)]) {
      for (const size of [undefined, 2 ** 23 + 1, 2 ** 40])
        expect(getParameters({ level }, size).windowLog).toBeLessThanOrEqual(23);
    }
  });

  test.each([-5, 1, 2, 3])("level %i states no larger a window than libzstd", (level) => {
    const data = new Uint8Array(5 << 20);
    expect(readFrame(compress(data, { level })).windowSize).toBeLessThanOrEqual(
      readFrame(libzstdCompress(data, level)).windowSize,
    );
  });
});
