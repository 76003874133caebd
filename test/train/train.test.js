import { afterEach, describe, expect, it } from "vitest";
import { compress, Dictionary, init, readFrameHeader } from "zestd";
import { finalizeDictionary, trainDictionary } from "zestd/train";
import { chunks, concat, messages, mixture, noise, seededRandom, text } from "../support/data.js";
import { expectBytes } from "../support/expect.js";
import { libzstdCompress } from "../support/libzstd.js";
import { contains, expectExchangeable, libzstdSize, SAMPLES, UNSEEN } from "./support.js";

const maxSize = 4096;
const ALGORITHMS = [{ algorithm: "fastcover" }, { algorithm: "cover", steps: 3 }, { algorithm: "legacy" }];

function lastProgress(samples, options) {
  let last;
  trainDictionary(samples, { ...options, onProgress: (progress) => (last = progress) });
  return last;
}

describe.each(ALGORITHMS)("$algorithm", (options) => {
  const train = (samples, more) => trainDictionary(samples, { maxSize, ...options, ...more });

  it("makes a dictionary that libzstd loads and gains from", () => {
    const dictionary = train(SAMPLES);
    expect(dictionary.length).toBeLessThanOrEqual(maxSize);
    expect(dictionary.buffer.byteLength).toBe(dictionary.length);
    for (const level of [1, 3, 9, 19]) expectExchangeable(dictionary, UNSEEN.slice(0, 5), level);
    expect(libzstdSize(dictionary)).toBeLessThan(0.55 * libzstdSize(undefined));
  });

  it("finds the strings that samples share, among noise", () => {
    const shared = Array.from({ length: 20 }, (_, index) => noise(60, 1000 + index));
    const samples = Array.from({ length: 200 }, (_, index) => concat([noise(300, index), shared[index % 20]]));
    const dictionary = train(samples);
    expect(shared.filter((part) => contains(dictionary, part.subarray(8, 52)))).toHaveLength(20);
  });

  it("prefers a string in many samples to one that a single sample repeats", () => {
    const [common, repeated] = [noise(40, 1), noise(400, 2)];
    const samples = Array.from({ length: 10 }, (_, index) => concat([noise(500, 10 + index), common]));
    samples.push(concat(Array(100).fill(repeated)));
    expect(contains(train(samples, { maxSize: 400 }), common.subarray(8, 32))).toBe(true);
  });

  it("gives the same bytes every time", () => {
    const first = train(SAMPLES);
    train(chunks(text(30_000), 300));
    expectBytes(train(SAMPLES), first);
  });

  it("reports rising progress that ends at 1", () => {
    const fractions = [];
    train(SAMPLES, { onProgress: ({ fraction }) => fractions.push(fraction) });
    const steps = fractions.map((fraction, index) => fraction - (fractions[index - 1] ?? 0));
    expect(Math.min(...steps)).toBeGreaterThan(0);
    expect(Math.max(...steps)).toBeLessThan(0.4);
    expect(fractions.length).toBeLessThanOrEqual(101);
    expect(fractions.at(-1)).toBe(1);
  });
});

describe("parameters", () => {
  const usual = trainDictionary(SAMPLES, { maxSize });

  it("default to 110 KiB", () => {
    expect(trainDictionary(chunks(text(400_000), 1000), { accel: 4 })).toHaveLength(112640);
  });

  it.each([{ k: 77 }, { d: 6 }, { d: 16 }, { steps: 4 }, { f: 10 }, { accel: 10 }, { level: 19 }, { level: -5 }])(
    "%o gives another dictionary, which works",
    (options) => {
      const dictionary = trainDictionary(SAMPLES, { maxSize, ...options });
      expect(Buffer.compare(dictionary, usual)).not.toBe(0);
      expectExchangeable(dictionary, UNSEEN.slice(0, 3));
      expect(libzstdSize(dictionary)).toBeLessThan(1.25 * libzstdSize(usual));
    },
  );

  it("are searched for: long segments for long shared passages, short ones for scattered words", () => {
    const samplesWith = (partSize, partCount, gap) => {
      const random = seededRandom(partSize);
      const piece = () => [noise(partSize, random(partCount)), noise(gap, 1000 + random(2 ** 30))];
      return Array.from({ length: 100 }, () => concat([...piece(), ...piece(), ...piece()]));
    };
    expect(lastProgress(samplesWith(30, 60, 300), { maxSize }).k).toBe(50);
    expect(lastProgress(samplesWith(900, 4, 10), { maxSize }).k).toBeGreaterThan(300);
  });

  it("d is chosen from a list", () => {
    // The samples share words of 20 bytes, which strings of 40 cannot see.
    const samples = Array.from({ length: 300 }, (_, index) => concat([noise(200, 100 + index), noise(20, index % 30)]));
    for (const d of [
      [8, 40],
      [40, 8],
    ]) {
      expect(lastProgress(samples, { maxSize: 2048, k: 50, d })).toEqual({ fraction: 1, k: 50, d: 8 });
    }
  });

  it("split keeps samples back, so that shrink sees what a dictionary cannot foretell", () => {
    const samples = Array.from({ length: 100 }, (_, index) => concat([text(300), noise(200, index)]));
    const train = (split) => trainDictionary(samples, { maxSize: 16384, shrink: true, split });
    expect(train(75).length).toBeLessThanOrEqual(2048);
    expect(train(100).length).toBeGreaterThan(8192);
  });

  it("shrink trades size for about the percentage that it is given", () => {
    const samples = messages(2000);
    const [full, slight, heavy] = [false, 4, 15].map((shrink) => trainDictionary(samples, { shrink }));
    expect(slight.length).toBeLessThan(full.length);
    expect(heavy.length).toBeLessThan(slight.length);
    expect(libzstdSize(slight)).toBeLessThan(1.06 * libzstdSize(full));
    expect(libzstdSize(heavy)).toBeLessThan(1.17 * libzstdSize(full));
  });

  it("selectivity keeps only what one sample in 2^selectivity has", () => {
    const [frequent, rare] = [noise(50, 1), noise(50, 2)];
    const samples = Array.from({ length: 256 }, (_, index) =>
      concat([noise(100, 10 + index), ...(index < 32 ? [frequent] : index < 40 ? [rare] : [])]),
    );
    const kept = (selectivity) => {
      const dictionary = trainDictionary(samples, { algorithm: "legacy", selectivity });
      expect(dictionary.length).toBeLessThan(400);
      return [contains(dictionary, frequent), contains(dictionary, rare)];
    };
    expect([3, 4, 5].map(kept)).toEqual([
      [true, false],
      [true, false],
      [true, true],
    ]);
    expect(() => kept(2)).toThrow(new RangeError("No string of 8 bytes is in 64 of the samples: raise selectivity"));
  });

  it("level tunes the dictionary for that level", () => {
    const tuned = trainDictionary(SAMPLES, { maxSize, level: 19 });
    const mistuned = trainDictionary(SAMPLES, { maxSize, level: -5 });
    expect(libzstdSize(tuned, UNSEEN, 19)).toBeLessThan(libzstdSize(mistuned, UNSEEN, 19));
  });

  it.each([1, 255, 65536, 4_000_000_000])("id %i is the one that frames name", (id) => {
    const dictionary = trainDictionary(SAMPLES.slice(0, 20), { maxSize, id });
    expect(new Dictionary(dictionary).id).toBe(id);
    expect(readFrameHeader(libzstdCompress(UNSEEN[0], 3, dictionary)).dictionaryId).toBe(id);
  });

  it("the default ID follows from the dictionary, outside the reserved ranges", () => {
    const ids = Array.from({ length: 20 }, (_, seed) => new Dictionary(trainDictionary(messages(5, seed))).id);
    expect(new Set(ids).size).toBe(20);
    expect(Math.min(...ids)).toBeGreaterThanOrEqual(32768);
    expect(Math.max(...ids)).toBeLessThan(2 ** 31);
  });
});

describe("samples", () => {
  it("may be strings, views or buffers, and are left as they were", () => {
    const samples = messages(40);
    const forms = [
      (bytes) => new TextDecoder().decode(bytes),
      (bytes) => new DataView(concat([noise(3), bytes, noise(3)]).buffer, 3, bytes.length),
      (bytes) => bytes.slice().buffer,
    ];
    const mixed = samples.map((sample, index) => forms[index % forms.length](sample));
    expectBytes(trainDictionary(["", ...mixed]), trainDictionary(samples));
    expect(samples).toEqual(messages(40));
  });

  it("of two kinds, one after the other, both count", () => {
    const [early, late] = [noise(200, 1), noise(200, 2)];
    const samples = Array.from({ length: 100 }, (_, index) =>
      concat([index < 80 ? early : late, noise(50, 9 + index)]),
    );
    const dictionary = trainDictionary(samples, { maxSize: 2048, split: 50, shrink: true });
    expect([early, late].map((part) => contains(dictionary, part.subarray(50, 80)))).toEqual([true, true]);
  });

  it.each([
    ["noise", () => chunks(noise(50_000), 500)],
    ["zeros", () => chunks(new Uint8Array(50_000), 500)],
    ["five of 8 bytes", () => chunks(text(40), 8)],
    ["mostly single bytes", () => [...chunks(text(1000), 1), ...chunks(text(40), 8)]],
    ["longer than a block", () => [mixture(300_000), ...chunks(text(4000), 1000)]],
  ])("that are %s give a valid dictionary", (_, make) => {
    const samples = make();
    for (const size of [256, 20_000]) {
      const dictionary = trainDictionary(samples, { maxSize: size, shrink: size > 256 });
      expect(dictionary.length).toBeLessThanOrEqual(size);
      expectExchangeable(dictionary, [samples[0], mixture(5000)]);
    }
  });

  it.each(Array.from({ length: 40 }, (_, seed) => seed))("and options from seed %i give a valid dictionary", (seed) => {
    const random = seededRandom(seed);
    const sizeLog = 7 + random(5);
    const samples = [
      ...chunks(mixture(1 + random(30_000), seed), () => 1 + random(2 ** sizeLog)),
      ...messages(5, seed),
    ];
    const d = 4 + random(2 ** random(6));
    const size = 256 + random(2 ** random(16));
    const options = { maxSize: size, d, level: [-3, 1, 3, 6, 13][random(5)], split: 1 + random(100) };
    Object.assign(options, random(2) ? { k: d + random(size - d) } : { steps: 1 + random(4) });
    Object.assign(options, random(2) ? { algorithm: "cover" } : { f: 1 + random(31), accel: 1 + random(10) });
    const dictionary = trainDictionary(samples, { ...options, shrink: random(3) === 0 });
    expect(dictionary.length).toBeLessThanOrEqual(size);
    expectExchangeable(dictionary, samples.slice(0, 2), options.level);
  });
});

describe("a running training", () => {
  afterEach(() => init({ simd: true }));

  it("is the same with the scalar build", async () => {
    const expected = trainDictionary(SAMPLES, { maxSize });
    await init({ simd: false });
    expectBytes(trainDictionary(SAMPLES, { maxSize }), expected);
  });

  it("is not disturbed by a listener that uses the library, and stops at one that throws", () => {
    const expected = trainDictionary(SAMPLES, { maxSize });
    const stop = () => {
      throw new Error("Enough");
    };
    expect(() => trainDictionary(SAMPLES, { onProgress: stop })).toThrow("Enough");
    const onProgress = () => compress(UNSEEN[0], { dictionary: finalizeDictionary(UNSEEN[1], [UNSEEN[2]]) });
    expectBytes(trainDictionary(SAMPLES, { maxSize, onProgress }), expected);
  });
});
