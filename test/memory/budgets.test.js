import { describe, expect, test } from "vitest";
import {
  compress,
  Compressor,
  decompress,
  Decompressor,
  Dictionary,
  estimateCompressorMemory,
  estimateDecompressorMemory,
  fitParameters,
  getParameters,
} from "zestd";
import { concat, mixture, noise, text } from "../support/data.js";
import { expectBytes, expectCode } from "../support/expect.js";
import { libzstdCompress, libzstdDecompress } from "../support/libzstd.js";
import { trickle, watchingMemory } from "./growth.js";

const input = concat([noise(140_000), mixture(860_000)]);
const small = text(2000);
/** Some of a reservation fits in pages that the instance already has. */
const TWO_PAGES = 2 << 16;

/** The bytes that the refusal of `action` says it needs. */
function statedNeed(action) {
  return Number(/needs? (\d+)/.exec(expectCode(action, "out_of_memory").message)[1]);
}

describe("a compressor's budget", () => {
  test.each([0, 40 << 20])("is reserved once, and never grows (%d bytes to spare)", (spare) => {
    const options = { windowLog: 17, checksum: true };
    const [smallFrame, largeFrame] = [small, input].map((data) => compress(data, options));
    watchingMemory((library, growth) => {
      const memoryBudget = estimateCompressorMemory(options) + spare;
      const compressor = new library.Compressor({ ...options, memoryBudget });
      const reserved = growth();
      expect(reserved).toBeGreaterThan(memoryBudget - TWO_PAGES);
      expectBytes(libzstdDecompress(trickle(compressor, input, "end"), input.length), input);
      expectBytes(compressor.compress(small), smallFrame);
      expectBytes(compressor.compress(input), largeFrame);
      compressor.reset();
      expectBytes(compressor.end(small), smallFrame);
      expect(growth()).toBe(reserved);
      expect(compressor.memoryUsage).toBe(memoryBudget);
    });
  });

  test.each([
    ["one call", (compressor) => compressor.compress(input)],
    [
      "a stream, at its first byte",
      (compressor) => concat([compressor.push(input.subarray(0, 1)), compressor.end(input.subarray(1))]),
    ],
    ["a stream through process", (compressor) => trickle(compressor, input, "end")],
  ])("refuses %s, and says exactly what it needs", (_, job) => {
    const compressor = new Compressor({ level: 1, memoryBudget: 100_000 });
    const need = statedNeed(() => job(compressor));
    expectBytes(decompress(compressor.compress(small)), small);
    compressor.reset({ level: 1, memoryBudget: need - 1 });
    expect(statedNeed(() => job(compressor))).toBe(need);
    compressor.reset({ level: 1, memoryBudget: need });
    expectBytes(libzstdDecompress(job(compressor), input.length), input);
  });

  test("may be the estimate of the smallest job", () => {
    const memoryBudget = estimateCompressorMemory({}, 0);
    expectBytes(compress("", { memoryBudget }), compress(""));
  });

  test("goes with the options that set it", () => {
    const compressor = new Compressor({ memoryBudget: 50_000 });
    compressor.reset({});
    expect(compressor.memoryUsage).toBe(0);
    expectBytes(compressor.compress(input), compress(input));
    expectCode(() => compress(input, { memoryBudget: 50_000 }), "out_of_memory");
    expectBytes(decompress(compress(input)), input);
  });

  test("is not lent to a call in the middle of a stream", () => {
    const compressor = new Compressor({ memoryBudget: estimateCompressorMemory() });
    compressor.push(small);
    expectCode(() => compressor.compress(small), "out_of_memory");
    expectBytes(decompress(compressor.end()), small);
  });

  test("holds a prefix, and leaves a Dictionary its own memory", () => {
    for (const history of [{ prefix: small }, { dictionary: new Dictionary(small) }]) {
      const memoryBudget = estimateCompressorMemory(history, small.length);
      expectBytes(new Compressor({ ...history, memoryBudget }).compress(small), compress(small, history));
    }
    expect(() => new Compressor({ dictionary: small, memoryBudget: 1e6 })).toThrow(/must be a Dictionary/);
    expect(() => new Compressor({ memoryBudget: 0 })).toThrow(/memoryBudget/);
    expectCode(() => new Compressor({ memoryBudget: 2 ** 33 }), "out_of_memory");
  });
});

describe("a decompressor's budget", () => {
  const frame = libzstdCompress(input, 1);

  test("is reserved once, and never grows", () => {
    watchingMemory((library, growth) => {
      const memoryBudget = estimateDecompressorMemory(frame);
      const decompressor = new library.Decompressor({ memoryBudget });
      const reserved = growth();
      expect(reserved).toBeGreaterThan(memoryBudget - TWO_PAGES);
      expectBytes(decompressor.decompress(frame), input);
      expectBytes(trickle(decompressor, frame), input);
      expect(growth()).toBe(reserved);
      expect(decompressor.memoryUsage).toBe(memoryBudget);
    });
  });

  test.each([{}, { prefix: text(50_000) }])(
    "refuses a frame at its header, and says exactly what it needs",
    (options) => {
      const decompressor = new Decompressor({ ...options, memoryBudget: 100_000 });
      const need = statedNeed(() => decompressor.push(frame.subarray(0, 10)));
      expectBytes(decompressor.decompress(compress(small, options)), small);
      expect(decompressor.memoryUsage).toBeLessThanOrEqual(100_000);
      expect(statedNeed(() => decompress(frame, { ...options, memoryBudget: need - 1 }))).toBe(need);
      expectBytes(decompress(frame, { ...options, memoryBudget: need }), input);
      expectBytes(decompress(frame), input);
    },
  );

  test("must hold a prefix", () => {
    expect(statedNeed(() => new Decompressor({ prefix: input, memoryBudget: 100_000 }))).toBeGreaterThan(input.length);
  });
});

describe("fitParameters", () => {
  test("changes nothing that fits", () => {
    expect(fitParameters(1 << 30, { level: 9, checksum: true })).toEqual({ level: 9, checksum: true });
  });

  const cases = [{ level: 1 }, { level: 6 }, { level: 19 }, { level: 22 }, { longDistance: true }];
  test.each(cases)("leaves no room for a larger window or table with %o", (options) => {
    for (const size of [undefined, 50_000_000]) {
      const wanted = getParameters(options, size);
      for (const budget of [250_000, 700_000, 5_000_000, 40_000_000]) {
        const fitted = fitParameters(budget, options, size);
        expect(estimateCompressorMemory(fitted, size)).toBeLessThanOrEqual(budget);
        for (const name of ["windowLog", "hashLog", "chainLog"].filter((log) => fitted[log] < wanted[log]))
          expect(estimateCompressorMemory({ ...fitted, [name]: fitted[name] + 1 }, size)).toBeGreaterThan(budget);
      }
    }
  });

  test("gives options that work in the budget, and better for a larger one", () => {
    const prose = text(600_000);
    const sizes = [250_000, 500_000, 2_000_000].map((memoryBudget) => {
      const compressor = new Compressor({ ...fitParameters(memoryBudget, { level: 7 }), memoryBudget });
      const frame = trickle(compressor, prose, "end");
      expectBytes(libzstdDecompress(frame, prose.length), prose);
      return frame.length;
    });
    expect(sizes[1]).toBeLessThan(sizes[0]);
    expect(sizes[2]).toBeLessThan(sizes[1]);
  });

  test("says what the smallest parameters need", () => {
    const need = statedNeed(() => fitParameters(10_000));
    expect(estimateCompressorMemory(fitParameters(need))).toBe(need);
  });
});
