import { execFile } from "node:child_process";
import { getEventListeners } from "node:events";
import { promisify } from "node:util";
import { Worker } from "node:worker_threads";
import { expect, test } from "vitest";
import { compress, decompress } from "zestd";
import { compressAsync, decompressAsync, ParallelCompressionStream, WorkerPool } from "zestd/parallel";
import { chunks, noise, text } from "../support/data.js";
import { expectBytes } from "../support/expect.js";
import { JOB, through, until, watchedPool } from "./support.js";

const data = text(6 * JOB);
const SPLIT = { jobSize: JOB, level: 1 };

async function runScript(source, flags = []) {
  const args = [...flags, "--input-type=module", "--eval", source];
  return (await promisify(execFile)(process.execPath, args, { cwd: import.meta.dirname })).stdout.trim();
}

test("a pool starts workers only as work needs them, and calls share them", async () => {
  const pool = new WorkerPool({ size: 2 });
  expect([pool.size, pool.workerCount]).toEqual([2, 0]);
  await compressAsync("small", { pool });
  expect(pool.workerCount).toBe(1);
  const messages = Array.from({ length: 40 }, (_, seed) => text(1000 * seed, seed));
  const frames = await Promise.all(messages.map((message) => compressAsync(message, { pool })));
  const results = await Promise.all(frames.map((frame) => decompressAsync(frame, { pool })));
  results.forEach((result, index) => expectBytes(result, messages[index]));
  expect(pool.workerCount).toBe(2);
  await until(() => pool.workerCount === 0);
  expectBytes(decompress(await compressAsync(data, { pool, ...SPLIT })), data);
  pool.close();
});

test("closing a pool rejects its work, then and later", async () => {
  const watch = watchedPool(2);
  watch.onRequest = () => queueMicrotask(() => watch.pool.close());
  const closed = { code: "worker_failed", message: "The worker pool has been closed" };
  await expect(compressAsync(data, { pool: watch.pool, ...SPLIT })).rejects.toMatchObject(closed);
  await expect(compressAsync("x", { pool: watch.pool })).rejects.toMatchObject(closed);
  expect(watch.pool.workerCount).toBe(0);
});

test("a worker that dies rejects its job, and the pool goes on", async () => {
  const watch = watchedPool(2);
  const { pool } = watch;
  watch.onRequest = (worker) => watch.requests === 3 && worker.terminate();
  await expect(compressAsync(data, { pool, jobSize: JOB, level: 9 })).rejects.toMatchObject({ code: "worker_failed" });
  expectBytes(await decompressAsync(await compressAsync(data, { pool, ...SPLIT }), { pool }), data);
  pool.close();
});

test.each([
  ["throws", () => new Worker("/no/such/file.js", { execArgv: ["--no-such-flag"] })],
  ["fails to load", () => new Worker("throw new Error('no')", { eval: true })],
])("a createWorker that %s is reported", async (_, createWorker) => {
  const failure = { code: "worker_failed", message: expect.stringContaining("could not start") };
  await expect(compressAsync("x", { pool: new WorkerPool({ createWorker }) })).rejects.toMatchObject(failure);
});

test("workers bounds the jobs at work", async () => {
  const watch = watchedPool(4);
  await compressAsync(data, { pool: watch.pool, workers: 2, ...SPLIT });
  expect(watch.workers).toHaveLength(2);
  expect(watch.busiest).toBeLessThanOrEqual(2);
  watch.pool.close();
});

test("maxJobs bounds what a stream takes while nobody reads it", async () => {
  const watch = watchedPool(2);
  const { readable, writable } = new ParallelCompressionStream({ pool: watch.pool, maxJobs: 2, ...SPLIT });
  const writer = writable.getWriter();
  let taken = 0;
  const writing = (async () => {
    for (const chunk of chunks(data, JOB)) await writer.write(chunk).then(() => taken++);
  })();
  // One job's output waits in the readable side, two are in flight, and one is being filled.
  await until(() => taken === 4 && watch.requests === 3);
  await new Promise((resolve) => setTimeout(resolve, 100));
  expect([taken, watch.requests]).toEqual([4, 3]);
  const stopped = expect(writing).rejects.toBe("stop");
  await writer.abort("stop");
  await stopped;
  await expect(readable.getReader().read()).rejects.toBe("stop");
  watch.pool.close();
});

test("progress rises to the totals", async () => {
  const seen = [];
  const onProgress = (progress) => seen.push(progress);
  const frame = await compressAsync(data, { onProgress, ...SPLIT });
  expect(seen.map(({ read }) => read / JOB)).toEqual([1, 2, 3, 4, 5, 6]);
  expect(seen.at(-1).written).toBe(frame.length);
  await decompressAsync(frame, { onProgress });
  expect(seen.at(-1)).toEqual({ read: frame.length, written: data.length });
  const thrown = new Error("from the callback");
  const fail = () => {
    throw thrown;
  };
  await expect(compressAsync("x", { onProgress: fail })).rejects.toBe(thrown);
});

test.each([0, 2])("a signal stops the work with %i workers", async (workers) => {
  const reason = new Error("no longer wanted");
  const early = AbortSignal.abort(reason);
  await expect(compressAsync(data, { workers, signal: early })).rejects.toBe(reason);
  await expect(decompressAsync(compress("x"), { workers, signal: early })).rejects.toBe(reason);
  await expect(through(new ParallelCompressionStream({ workers, signal: early }), [data])).rejects.toBe(reason);

  const controller = new AbortController();
  let calls = 0;
  const options = { workers, signal: controller.signal, ...SPLIT };
  await compressAsync("x", options);
  expect(getEventListeners(controller.signal, "abort")).toEqual([]);
  const onProgress = () => (calls++, controller.abort(reason));
  await expect(compressAsync(data, { ...options, onProgress })).rejects.toBe(reason);
  await compressAsync("x", { workers });
  expect(calls).toBe(1);
});

test("an aborted job is dropped by its worker, which lives on", async () => {
  const watch = watchedPool(1);
  const controller = new AbortController();
  await compressAsync("x", { pool: watch.pool });
  const replies = [];
  watch.workers[0].on("message", (message) => replies.push(message));
  watch.onRequest = () => queueMicrotask(() => controller.abort());
  const slow = compressAsync(data, { pool: watch.pool, level: 19, signal: controller.signal });
  await expect(slow).rejects.toMatchObject({ name: "AbortError" });
  await compressAsync("x", { pool: watch.pool });
  expect([replies.length, watch.workers.length]).toEqual([1, 1]);
  watch.pool.close();
});

test.each([0, 1])("the event loop turns during the work with %i workers", async (workers) => {
  let turns = 0;
  const timer = setInterval(() => turns++, 0);
  await compressAsync(data, { workers, level: 9 });
  clearInterval(timer);
  expect(turns).toBeGreaterThan(2);
});

test("work holds the process open, and an idle pool or a forgotten stream does not", async () => {
  const output = await runScript(`
    import { compressAsync, ParallelDecompressionStream, WorkerPool } from "zestd/parallel";
    const pool = new WorkerPool();
    compressAsync("some text", { pool }).then((frame) => {
      new ParallelDecompressionStream({ pool }).writable.getWriter().write(frame.subarray(0, 9));
      process.on("exit", () => console.log(frame.length, pool.workerCount));
    });`);
  expect(output).toBe("18 1");
});

test("a stream that is dropped unfinished gives its worker back", async () => {
  const output = await runScript(
    `import { ParallelDecompressionStream, WorkerPool } from "zestd/parallel";
     const pool = new WorkerPool();
     await new ParallelDecompressionStream({ pool }).writable.getWriter().write(Uint8Array.of(0x28));
     console.log(pool.workerCount);
     for (; pool.workerCount > 0; gc()) await new Promise((resolve) => setTimeout(resolve, 200));`,
    ["--expose-gc"],
  );
  expect(output).toBe("1");
});

test.each([compressAsync, decompressAsync])("input that is moved away during call %# is a TypeError", async (run) => {
  const input = compress(noise(3 << 20));
  const result = run(input);
  structuredClone(input.buffer, { transfer: [input.buffer] });
  await expect(result).rejects.toThrow(TypeError);
});

test("where workers are forbidden, the calling thread gives the same bytes", async () => {
  const flag = process.allowedNodeEnvironmentFlags.has("--permission") ? "--permission" : "--experimental-permission";
  const output = await runScript(
    `import { compressAsync, WorkerPool } from "zestd/parallel";
     const pool = new WorkerPool();
     const frame = await compressAsync("abc".repeat(500000), { pool, jobSize: ${JOB} });
     console.log(pool.workerCount, Buffer.from(frame).toString("hex"));`,
    [flag, "--allow-fs-read=*"],
  );
  const expected = await compressAsync("abc".repeat(500000), { jobSize: JOB });
  expect(output).toBe(`0 ${Buffer.from(expected).toString("hex")}`);
});

test("an abort between any two steps leaves no worker holding the process open", async () => {
  const frame = compress(noise(4 << 20));
  const watch = watchedPool(1);
  await decompressAsync(frame, { pool: watch.pool });
  const [worker] = watch.workers;
  let isHolding = false;
  worker.ref = () => (isHolding = true);
  worker.unref = () => (isHolding = false);
  for (let steps = 0; steps < 20; steps++) {
    const controller = new AbortController();
    worker.prependOnceListener("message", async () => {
      for (let step = 0; step < steps; step++) await undefined;
      controller.abort();
    });
    const work = decompressAsync(frame, { pool: watch.pool, signal: controller.signal });
    await expect(work).rejects.toMatchObject({ name: "AbortError" });
    await new Promise(setImmediate);
    expect([steps, isHolding]).toEqual([steps, false]);
  }
  watch.pool.close();
});
