import { describe, expect, test } from "vitest";
import { compress, decompress, Dictionary, iterateFrames, readFrameHeader } from "zestd";
import { compressAsync, decompressAsync, ParallelCompressionStream } from "zestd/parallel";
import { chunks, concat, mixture, noise, seededRandom, text } from "../support/data.js";
import { expectBytes } from "../support/expect.js";
import { buildDictionary } from "../support/frame-builder.js";
import { readSequences } from "../support/frame-reader.js";
import { libzstdDecompress } from "../support/libzstd.js";
import { JOB, through, watchedPool } from "./support.js";

const STRATEGIES = ["fast", "dfast", "greedy", "lazy", "lazy2", "btlazy2", "btopt", "btultra", "btultra2"];
const mixed = mixture(3 * JOB + 12345, 7);
const prose = text(4 * JOB);

/** Compresses, and has libzstd check the result. */
async function checked(data, options, dictionary) {
  const frame = await compressAsync(data, { checksum: true, jobSize: JOB, ...options });
  // The oracle makes room for one frame at a time.
  const frames = [...iterateFrames(frame)].filter(({ type }) => type === "zstd");
  const decode = ({ offset, size }) =>
    libzstdDecompress(frame.subarray(offset, offset + size), data.length, dictionary);
  expectBytes(concat(frames.map(decode)), data);
  return frame;
}

describe("a frame that is split into jobs", () => {
  test.each(STRATEGIES)("decodes in libzstd with %s", async (strategy) => {
    const frame = await checked(mixed, { strategy });
    expect([...iterateFrames(frame)]).toMatchObject([{ contentSize: mixed.length, hasChecksum: true }]);
  });

  test.each([
    {},
    { level: 7, overlapLog: 8 },
    { longDistance: true },
    { rsyncable: true },
    { independentFrames: true },
  ])("has the same bytes for any workers and chunks with %j", async (options) => {
    const expected = await checked(mixed, { ...options, workers: 1 });
    for (const workers of [0, 2, 3]) expectBytes(await checked(mixed, { ...options, workers }), expected);
    const random = seededRandom(1);
    const stream = new ParallelCompressionStream({
      ...options,
      ...{ checksum: true, jobSize: JOB, pledgedSize: mixed.length, maxJobs: 1 },
    });
    const pieces = chunks(mixed, () => random(2 ** random(20)));
    expectBytes(await through(stream, pieces), expected);
  });

  test.each([0, 1, JOB - 1, JOB])("is compress's frame when %i bytes fit one job", async (size) => {
    const data = mixed.subarray(0, size);
    expectBytes(await checked(data), compress(data, { checksum: true }));
  });

  test.each([JOB + 1, 2 * JOB, 2 * JOB + 7])("may end after %i bytes", async (size) => {
    const data = mixed.subarray(0, size);
    expectBytes(decompress(await checked(data)), data);
  });

  test("has room for noise in the smallest blocks, and for runs", async () => {
    await checked(noise(2 * JOB + 5), { maxBlockSize: 1024 });
    await checked(noise(2 * JOB + 5), { targetCBlockSize: 1340, overlapLog: 1 });
    expect((await checked(new Uint8Array(3 * JOB))).length).toBeLessThan(200);
  });

  test("gains from its overlap, and then stays within 1% of one encoder", async () => {
    const sizeWith = async (overlapLog) => (await checked(prose, { windowLog: 19, overlapLog })).length;
    const full = await sizeWith(9);
    expect(full).toBeLessThan(0.99 * (await sizeWith(1)));
    expect(full).toBeLessThan(1.01 * compress(prose, { windowLog: 19 }).length);
  });

  test.each([false, true])("keeps its offsets within the window, with longDistance %s", async (longDistance) => {
    const period = concat([text(30000), noise(36000)]);
    const data = concat(Array(17).fill(period));
    const frame = await checked(data, { windowLog: 16, overlapLog: 9, level: 5, longDistance });
    const furthest = readSequences(frame).sequences.reduce((most, { offset }) => Math.max(most, offset), 0);
    expect(furthest).toBeLessThanOrEqual(2 ** 16);
  });

  test("follows the options of the header", async () => {
    const options = { jobSize: JOB, format: "magicless", contentSizeFlag: false };
    const frame = await compressAsync(mixed, options);
    expect(readFrameHeader(frame, { format: "magicless" })).toMatchObject({
      contentSize: undefined,
      hasChecksum: false,
    });
    expectBytes(await decompressAsync(frame, { format: "magicless" }), mixed);
  });
});

describe("history", () => {
  const content = noise(100000, 3);
  const data = concat([content, mixed]);

  test.each([{}, { longDistance: true }, { level: 6 }, { independentFrames: true }])(
    "a dictionary shrinks the output with %j",
    async (options) => {
      const { bytes } = buildDictionary({ id: 77, content });
      const frame = await checked(data, { ...options, dictionary: new Dictionary(bytes) }, bytes);
      expect([...iterateFrames(frame)].at(-1).dictionaryId).toBe(77);
      expect(frame.length).toBeLessThan((await checked(data, options)).length - 90000);
      expectBytes(await decompressAsync(frame, { dictionary: [new Dictionary(bytes)] }), data);
    },
  );

  test("more dictionaries than a worker keeps all work, again and again", async () => {
    const all = Array.from({ length: 11 }, (_, index) =>
      buildDictionary({ id: index + 1, content: noise(500, index) }),
    );
    const dictionaries = all.map(({ bytes }) => new Dictionary(bytes));
    for (const index of [...all.keys(), ...all.keys()]) {
      const { content, bytes } = all[index];
      const frame = await checked(content, { dictionary: dictionaries[index], workers: 1 }, bytes);
      expect(frame.length).toBeLessThan(40);
      expectBytes(
        await decompressAsync(frame, { dictionary: index % 2 ? dictionaries : dictionaries[index] }),
        content,
      );
    }
  });
});

describe("a delta", () => {
  const prefix = concat([noise(JOB, 5), mixed, noise(JOB / 2, 6)]);
  const random = seededRandom(2);
  const edited = concat([prefix.subarray(2 * JOB), noise(5000, 9), prefix.subarray(0, 2 * JOB)]);
  for (let position = 0; position < edited.length; position += 1 + random(600)) edited[position] ^= 1;

  test.each(STRATEGIES)("that is split stays near the size of one that is not, with %s", async (strategy) => {
    const frame = await checked(edited, { prefix, strategy }, prefix);
    expect(frame.length).toBeLessThan(1.15 * compress(edited, { prefix, strategy }).length);
  });

  test.each([{}, { rsyncable: true }, { overlapLog: 1 }, { independentFrames: true }])(
    "has the same bytes for any workers with %j",
    async (options) => {
      const frame = await checked(edited, { prefix, ...options, workers: 0 }, prefix);
      expect(frame.length).toBeLessThan(edited.length / 20);
      expectBytes(await checked(edited, { prefix, ...options, workers: 3 }, prefix), frame);
      expectBytes(await decompressAsync(frame, { prefix }), edited);
    },
  );

  test.each([
    { windowLog: 10 },
    { windowLog: 20, overlapLog: 9 },
    { longDistance: false },
    { level: 7, windowLog: 19 },
  ])("reaches no further than a decoder can with %j", async (options) => {
    for (const history of [prefix, prefix.subarray(-70), prefix.subarray(0, 0)]) {
      const stream = new ParallelCompressionStream({ prefix: history, jobSize: JOB, checksum: true, ...options });
      const frame = await through(stream, chunks(edited, 100000));
      expectBytes(libzstdDecompress(frame, edited.length, history), edited);
      expectBytes(decompress(frame, { prefix: history }), edited);
    }
  });

  test("that fits one job is that of compress", async () => {
    const data = edited.subarray(0, JOB);
    expectBytes(await checked(data, { prefix }, prefix), compress(data, { prefix, checksum: true }));
  });

  test("is not split by default while it is small", async () => {
    const options = { prefix, level: 1, checksum: true };
    expectBytes(await compressAsync(edited, options), compress(edited, options));
  });

  test("is shared among workers", async () => {
    const { pool, workers } = watchedPool(3);
    await checked(edited, { prefix, pool }, prefix);
    expect(workers).toHaveLength(3);
    pool.close();
  });
});

describe("long mode", () => {
  const original = mixture(2 * JOB + 777, 11);
  const random = seededRandom(5);
  const edited = original.slice();
  for (let position = 0; position < edited.length; position += 1 + random(2000)) edited[position] ^= 1;
  const data = concat([original, noise(JOB), edited, original.subarray(5000)]);

  test.each(STRATEGIES)("keeps its gain across jobs with %s", async (strategy) => {
    const options = { strategy, overlapLog: 1 };
    const plain = (await checked(data, options)).length;
    const long = (await checked(data, { ...options, longDistance: true })).length;
    const single = compress(data, { strategy, longDistance: true }).length;
    expect(plain - long).toBeGreaterThan(0.95 * (plain - single));
  });

  test("stays right as the window slides, with short matches and small blocks", async () => {
    for (let seed = 0; seed < 6; seed++) {
      const longDistance = { minMatch: [4, 16, 64][seed % 3], hashRateLog: seed };
      const options = { longDistance, windowLog: 17 + (seed % 4), maxBlockSize: seed % 2 ? 5000 : undefined };
      await checked(mixture(3 * JOB, seed), {
        ...options,
        strategy: STRATEGIES[seed + (seed >> 2)],
        overlapLog: 1 + seed,
      });
    }
  });
});

test("with rsyncable, an insertion changes only the output near it", async () => {
  const sharedTail = async (options) => {
    const [one, other] = await Promise.all(
      [prose, concat([text(100, 2), prose])].map((data) => checked(data, { level: 1, checksum: false, ...options })),
    );
    let length = 0;
    while (length < one.length && one.at(-1 - length) === other.at(-1 - length)) length++;
    return length / one.length;
  };
  expect(await sharedTail({ rsyncable: true })).toBeGreaterThan(0.6);
  expect(await sharedTail({})).toBeLessThan(0.01);
});

test("independent frames each follow a skippable frame with their size", async () => {
  const bytes = Buffer.from(await checked(mixed, { independentFrames: true }));
  const frames = [...iterateFrames(bytes)];
  expect(frames).toHaveLength(8);
  for (const { offset, size } of frames.filter((_, index) => index % 2))
    expect([12, 8, 4].map((back) => bytes.readUInt32LE(offset - back))).toEqual([0x184d2a50, 4, size]);
});

test("input is left as it was, strings are UTF-8, and the result owns its buffer", async () => {
  const view = Buffer.from(mixed).subarray(3);
  const frame = await checked(view);
  expectBytes(view, mixed.subarray(3));
  expect(frame.buffer.byteLength).toBe(frame.length);
  expect(Buffer.from(decompress(await compressAsync("héllo"))).toString()).toBe("héllo");
  const halves = await through(new ParallelCompressionStream(), ["a\ud83d", "\ude00"]);
  expect(Buffer.from(decompress(halves)).toString()).toBe("a😀");
});

test.each([-1, 1])("a pledgedSize that is off by %i is a size_mismatch", async (error) => {
  const stream = new ParallelCompressionStream({ pledgedSize: mixed.length + error, jobSize: JOB });
  await expect(through(stream, chunks(mixed, 100000))).rejects.toMatchObject({ code: "size_mismatch" });
});

test.each([
  [{ jobSize: 1000 }, RangeError, /jobSize/],
  [{ overlapLog: 10 }, RangeError, /overlapLog/],
  [{ workers: -1 }, RangeError, /workers/],
  [{ maxJobs: 0 }, RangeError, /maxJobs/],
  [{ level: 23 }, RangeError, /level/],
  [{ pool: {} }, TypeError, /WorkerPool/],
  [{ signal: true }, TypeError, /AbortSignal/],
  [{ threads: 2 }, TypeError, /threads/],
  [{ memoryBudget: 1 << 24 }, TypeError, /maxJobs/],
  [{ independentFrames: true, format: "magicless" }, TypeError, /magicless/],
])("%j is refused", async (options, type, message) => {
  await expect(compressAsync("x", options)).rejects.toThrow(type);
  expect(() => new ParallelCompressionStream(options)).toThrow(message);
});
