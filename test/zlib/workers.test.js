import { execFile } from "node:child_process";
import { once } from "node:events";
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { promisify } from "node:util";
import { Worker } from "node:worker_threads";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { compress, readFrameHeader } from "zestd";
import { compressAsync } from "zestd/parallel";
import zlib from "zestd/zlib";
import { chunks, concat, mixture, noise, text } from "../support/data.js";
import { expectBytes } from "../support/expect.js";
import { libzstdDecompress } from "../support/libzstd.js";

const { constants } = zlib;
const zstdCompress = promisify(zlib.zstdCompress);
const JOB = 512 << 10;
const CHECKSUM = { [constants.ZSTD_c_checksumFlag]: 1 };
const LONG = { [constants.ZSTD_c_enableLongDistanceMatching]: 1, [constants.ZSTD_c_windowLog]: 21 };

const half = concat([text(300_000), mixture(400_000)]);
const data = concat([half, half]);
const dictionary = text(20_000);

function withWorkers(params, workers = 2) {
  return { [constants.ZSTD_c_nbWorkers]: workers, [constants.ZSTD_c_jobSize]: JOB, ...params };
}

/** Calls `listener` with the worker, for each job that one is given. */
function onJob(listener) {
  const post = Worker.prototype.postMessage;
  const spy = vi.spyOn(Worker.prototype, "postMessage").mockImplementation(function (message, transfer) {
    post.call(this, message, transfer);
    if (message.type === "request") listener(this);
  });
  onTestFinished(() => spy.mockRestore());
}

describe("every way gives the frame of zestd/parallel", () => {
  test.each([
    ["jobSize", {}, {}],
    ["overlapLog", { [constants.ZSTD_c_overlapLog]: 1 }, { overlapLog: 1 }],
    ["a checksum", CHECKSUM, { checksum: true }],
    ["long mode", LONG, { longDistance: true, windowLog: 21 }],
    ["a dictionary", {}, { dictionary }],
  ])("with %s", async (_, params, { overlapLog, ...codec }) => {
    const expected = await compressAsync(data, { ...codec, overlapLog, jobSize: JOB });
    expect(expected.length).not.toBe(compress(data, codec).length);
    expectBytes(libzstdDecompress(expected, data.length, codec.dictionary), data);

    const options = { params: withWorkers(params), dictionary: codec.dictionary };
    expectBytes(zlib.zstdCompressSync(data, options), expected);
    expectBytes(await zstdCompress(data, options), expected);
    const stream = zlib.createZstdCompress({ ...options, pledgedSrcSize: data.length });
    expectBytes(await buffer(Readable.from(chunks(data, 70_001)).pipe(stream)), expected);
    expect(stream.bytesWritten).toBe(data.length);
  });

  test.each([0, 1, JOB, JOB + 1, 2 * JOB])("for %i bytes", async (size) => {
    const content = data.subarray(0, size);
    const expected = await compressAsync(content, { jobSize: JOB, checksum: true });
    expectBytes(zlib.zstdCompressSync(content, { params: withWorkers(CHECKSUM) }), expected);
    expectBytes(await zstdCompress(content, { params: withWorkers(CHECKSUM) }), expected);
  });
});

test.each([1, 3])("%i workers have a job at once", async (count) => {
  const busy = new Set();
  let busiest = 0;
  onJob((worker) => {
    busiest = Math.max(busiest, busy.add(worker).size);
    worker.prependListener("message", function onMessage({ type }) {
      if (type === "reply") busy.delete(worker.off("message", onMessage));
    });
  });
  const params = withWorkers({ [constants.ZSTD_c_compressionLevel]: 15, [constants.ZSTD_c_overlapLog]: 1 }, count);
  await zstdCompress(text(3 * JOB), { params });
  expect(busiest).toBeLessThanOrEqual(count);
  expect(busiest).toBeGreaterThanOrEqual(Math.min(count, 2));
});

describe.each([
  ["a checksum", { params: withWorkers(CHECKSUM) }],
  ["long mode and a dictionary", { params: withWorkers({ ...CHECKSUM, ...LONG }), dictionary }],
])("flush with %s", (_, options) => {
  test.each([
    [[1, 1, 5, 0, 3000, JOB, 200_000], false],
    [[JOB + 1, 9], true],
    [[10, 20], true],
  ])("after writes of %j, pledged: %s", async (sizes, isPledged) => {
    const total = sizes.reduce((sum, size) => sum + size);
    const stream = zlib.createZstdCompress({ ...options, pledgedSrcSize: isPledged ? total : undefined });
    const output = [];
    stream.on("data", (chunk) => output.push(chunk));
    let end = 0;
    for (const size of sizes) {
      stream.write(data.subarray(end, (end += size)));
      await new Promise((resolve) => stream.flush(resolve));
      const partial = { dictionary: options.dictionary, finishFlush: constants.ZSTD_e_flush };
      expectBytes(zlib.zstdDecompressSync(concat(output), partial), data.subarray(0, end));
    }
    await once(stream.end(), "end");
    expect(readFrameHeader(concat(output)).hasChecksum).toBe(true);
    expectBytes(libzstdDecompress(concat(output), total, options.dictionary), data.subarray(0, total));
  });
});

test("finishFlush leaves the frame open, with all content in it", async () => {
  const options = { params: withWorkers(), finishFlush: constants.ZSTD_e_flush };
  const output = zlib.zstdCompressSync(data, options);
  expectBytes(await zstdCompress(data, options), output);
  expectBytes(libzstdDecompress(concat([output, Uint8Array.of(1, 0, 0)]), data.length), data);
});

test.each([
  [{ maxOutputLength: 1000 }, "ERR_BUFFER_TOO_LARGE"],
  [{ pledgedSrcSize: data.length - 1 }, "ZSTD_error_srcSize_wrong"],
  [{ pledgedSrcSize: data.length + 1 }, "ZSTD_error_srcSize_wrong"],
  [{ dictionary: Buffer.from("37a430ec01000000" + "78".repeat(100), "hex") }, "ZSTD_error_dictionary_corrupted"],
])("error %#", async (bad, code) => {
  const options = { ...bad, params: withWorkers(CHECKSUM) };
  expect(() => zlib.zstdCompressSync(data, options)).toThrow(expect.objectContaining({ code }));
  await expect(zstdCompress(data, options)).rejects.toMatchObject({ code });
});

test("a worker that dies fails the stream, and the next call works", async () => {
  let hasKilled = false;
  onJob((worker) => {
    if (!hasKilled) worker.emit("error", new Error("out of memory"));
    hasKilled = true;
  });
  const stream = zlib.createZstdCompress({ params: withWorkers() });
  await expect(buffer(stream.end(data))).rejects.toMatchObject({ code: "worker_failed" });
  expectBytes(zlib.zstdDecompressSync(await zstdCompress(data, { params: withWorkers() })), data);
});

test("a signal stops the workers' jobs", async () => {
  const controller = new AbortController();
  let jobs = 0;
  onJob(() => (jobs++, controller.abort()));
  const result = zstdCompress(concat(Array(20).fill(noise(JOB))), { params: withWorkers(), signal: controller.signal });
  await expect(result).rejects.toMatchObject({ name: "AbortError" });
  await zstdCompress("a turn for the workers", { params: withWorkers() });
  expect(jobs).toBeLessThanOrEqual(5);
});

test("input that is taken away is an error", async () => {
  const content = noise(3 * JOB);
  const result = zstdCompress(content, { params: withWorkers() });
  process.nextTick(() => structuredClone(content.buffer, { transfer: [content.buffer] }));
  await expect(result).rejects.toThrow(TypeError);
});

test("reset drops the jobs that are under way", async () => {
  const params = withWorkers({ [constants.ZSTD_c_compressionLevel]: 12, [constants.ZSTD_c_overlapLog]: 1 });
  const stream = zlib.createZstdCompress({ params });
  await new Promise((resolve) => stream.write(text(JOB + 1), resolve));
  // The job may have been quick enough to go out, and then a reset is an error.
  const hasOutput = stream.readableLength > 0;
  stream.reset();
  const outcome = await buffer(stream.end("hello")).then(zlib.zstdDecompressSync, ({ code }) => code);
  expect(String(outcome)).toBe(hasOutput ? "ERR_ZLIB_INCOMPLETE_FRAME" : "hello");
});

test("input is taken no faster than output is read, and close ends the write", async () => {
  let jobs = 0;
  onJob(() => jobs++);
  const stream = zlib.createZstdCompress({ params: withWorkers(CHECKSUM) });
  const written = new Promise((resolve) => stream.write(concat(Array(20).fill(noise(JOB))), resolve));
  await once(stream, "readable");
  await zstdCompress("a turn for the workers", { params: withWorkers() });
  expect(stream.readableLength).toBeLessThanOrEqual(stream.readableHighWaterMark + 16_384);
  stream.close();
  await written;
  expect(jobs).toBeLessThanOrEqual(5);
});

test.each([
  ["module", 'import zlib from "zestd/zlib"'],
  ["commonjs", 'const zlib = require("zestd/zlib")'],
])("a %s program loads workers only when it asks for them, and ends by itself", async (type, load) => {
  const program = `${load};
    const hasWorkers = () => process.moduleLoadList.includes("NativeModule worker_threads");
    const params = { 400: 2, 401: 1 };
    zlib.zstdCompressSync(Buffer.alloc(2e6), { params });
    zlib.zstdCompress("a", () => {
      const before = hasWorkers();
      zlib.createZstdCompress({ params }).write(Buffer.alloc(2e6));
      zlib.zstdCompress("b", { params }, (error, frame) => console.log(before, hasWorkers(), zlib.zstdDecompressSync(frame) + ""));
    });`;
  const { stdout } = await promisify(execFile)(process.execPath, [`--input-type=${type}`, "--eval", program]);
  expect(stdout).toBe("false true b\n");
});
