import { expect, onTestFinished, test, vi } from "vitest";
import { compress, Compressor, decompress } from "zestd";
import { decompressAsync, ParallelDecompressionStream } from "zestd/parallel";
import { chunks, concat, mixture, noise, seededRandom } from "../support/data.js";
import { expectBytes, expectRejection } from "../support/expect.js";
import { FrameBuilder, skippableFrame } from "../support/frame-builder.js";
import { libzstdCompress } from "../support/libzstd.js";
import { through, watchedPool } from "./support.js";

const parts = Array.from({ length: 8 }, (_, seed) => concat([mixture(200000, seed), noise(seed * 30000, seed)]));
const content = concat(parts);
const frames = parts.map((part, index) =>
  index % 2 ? libzstdCompress(part) : compress(part, { checksum: true, contentSizeFlag: false }),
);
const input = concat(frames.flatMap((frame, index) => [skippableFrame(noise(index), index), frame]));

function failureOf(action) {
  try {
    action();
  } catch ({ code, message }) {
    return { name: "ZstdError", code, message };
  }
}

test.each([0, 1, 3])("frames decode in order with %i workers, in any chunks", async (workers) => {
  const result = await decompressAsync(input, { workers });
  expectBytes(result, content);
  expect(result.buffer.byteLength).toBe(content.length);
  const random = seededRandom(workers);
  const pieces = chunks(input, () => random(2 ** random(18)));
  expectBytes(await through(new ParallelDecompressionStream({ workers, maxJobs: 1 + workers }), pieces), content);
});

test("independent frames go to several workers", async () => {
  const { pool, workers } = watchedPool(2);
  expectBytes(await decompressAsync(input, { pool }), content);
  expect(workers).toHaveLength(2);
  pool.close();
});

test("frames may arrive a byte at a time", async () => {
  const small = concat([compress("one", { checksum: true }), skippableFrame(noise(3)), compress(""), compress("two")]);
  expect(Buffer.from(await through(new ParallelDecompressionStream(), chunks(small, 1))).toString()).toBe("onetwo");
});

test("skippable frames are reported in order, with their positions", async () => {
  const [seen, expected] = [[], []];
  decompress(input, { onSkippableFrame: (...report) => expected.push(report) });
  await decompressAsync(input, { onSkippableFrame: (...report) => seen.push(report) });
  expect(seen).toHaveLength(8);
  expect(seen).toEqual(expected);
});

const damaged = input.slice();
damaged[input.length - frames[7].length - 20] ^= 1;

test.each([
  ["empty input", new Uint8Array(0), {}],
  ["a cut in a late frame", input.subarray(0, -1), {}],
  ["a cut in a magic number", concat([input, frames[0].subarray(0, 2)]), {}],
  ["trailing data", concat([input, Buffer.from("more text")]), {}],
  ["other data", Buffer.from("plain text"), {}],
  ["a wrong byte", damaged, {}],
  ["a window above the limit", input, { maxWindowSize: 1024 }],
  ["content above the limit", input, { maxOutputSize: content.length - 1 }],
  ["stated content above the limit", frames[1], { maxOutputSize: 10 }],
])("%s gives the error of decompress", async (_, bytes, options) => {
  const expected = failureOf(() => decompress(bytes, options));
  await expect(decompressAsync(bytes, options)).rejects.toMatchObject(expected);
  await expect(through(new ParallelDecompressionStream(options), [bytes])).rejects.toMatchObject(expected);
});

test("the content before a fault is read first", async () => {
  const { readable, writable } = new ParallelDecompressionStream();
  const writer = writable.getWriter();
  writer.write(concat([input, Buffer.from("junk")])).catch(() => {});
  const pieces = [];
  const reading = (async () => {
    for await (const piece of readable) pieces.push(piece);
  })();
  await expect(reading).rejects.toMatchObject({ code: "trailing_data" });
  expectBytes(concat(pieces), content);
  await expect(writer.closed).rejects.toMatchObject({ code: "trailing_data" });
});

test("each flushed message comes out at once", async () => {
  const { readable, writable } = new ParallelDecompressionStream();
  const [reader, writer] = [readable.getReader(), writable.getWriter()];
  const compressor = new Compressor();
  for (const message of ["first", "second"]) {
    await writer.write(concat([compressor.push(message), compressor.flush()]));
    expect(Buffer.from((await reader.read()).value).toString()).toBe(message);
  }
  await reader.cancel("enough");
  await expect(writer.closed).rejects.toBe("enough");
});

test("a frame that expands a great deal is decoded no faster than it is read", async () => {
  // 8 GiB of zeros, in blocks of one repeated byte.
  const block = Uint8Array.of(2, 0, 16, 0);
  const bomb = concat([Uint8Array.of(0x28, 0xb5, 0x2f, 0xfd, 0, 0x58), ...Array(1 << 16).fill(block)]);
  const watch = watchedPool(1);
  const { readable, writable } = new ParallelDecompressionStream({ pool: watch.pool });
  await writable.getWriter().write(bomb);
  const reader = readable.getReader();
  await reader.read();
  await new Promise((resolve) => setTimeout(resolve, 200));
  expect(watch.requests).toBeLessThan(6);
  await reader.cancel();
  watch.pool.close();
});

test("a size that only empty blocks back is not allocated", async () => {
  const builder = new FrameBuilder();
  for (let count = 0; count < 2048; count++) builder.block("compressed", Uint8Array.of(0, 0));
  const { frame } = builder.finish({ contentSize: 256 << 20, contentSizeBytes: 4 });
  const allocate = vi.spyOn(Buffer, "allocUnsafeSlow");
  onTestFinished(() => allocate.mockRestore());
  await expectRejection(decompressAsync(frame, { workers: 0 }), "corrupt");
  expect(Math.max(...allocate.mock.calls.map(([size]) => size))).toBeLessThan(4 << 20);
});
