import { openAsBlob } from "node:fs";
import { mkdtemp, rm, truncate, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, describe, expect, test } from "vitest";
import { compress, decompress } from "zestd";
import { compressSeekable, openSeekable } from "zestd/seekable";
import { chunks, concat, mixture, noise, seededRandom, text } from "../support/data.js";
import { expectBytes } from "../support/expect.js";
import { bytesOf, expectRejection, foreignFile, loggingSource, table } from "./support.js";

const folder = await mkdtemp(join(tmpdir(), "zestd-seekable-"));
afterAll(() => rm(folder, { recursive: true }));

const { file, content, rows } = foreignFile(chunks(mixture(200_000), 20_000));
const offsetOf = (index) => rows.slice(0, index).reduce((sum, [size]) => sum + size, 0);
const path = join(folder, "data.zst");
await writeFile(path, file);

describe("ranges", () => {
  test.each([true, false])("every range, around empty and skippable frames (checksums: %s)", async (hasChecksums) => {
    const small = foreignFile([5, noise(7), new Uint8Array(0), noise(1, 2), 0, 30, noise(9, 3), 2], hasChecksums);
    const reader = await openSeekable(small.file);
    for (let start = 0; start < 20; start++) {
      for (let end = start; end < 20; end++)
        expectBytes(await reader.read(start, end), small.content.slice(start, end));
    }
    expect(reader.frames()).toHaveLength(8);
    expect(reader.frames(7, 8).map((frame) => frame.index)).toEqual([3]);
  });

  test.each([
    ["bytes in a larger buffer", () => concat([noise(3), file, noise(3)]).subarray(3, -3)],
    ["an ArrayBuffer", () => file.buffer],
    ["a Blob", () => new Blob([file])],
    ["a file's Blob", () => openAsBlob(path)],
    ["a path", () => path],
    ["a file URL", () => pathToFileURL(path)],
    ["a source of our own", () => loggingSource(file)],
  ])("overlapping reads and streams from %s", async (_, makeSource) => {
    const reader = await openSeekable(await makeSource());
    expect({ ...reader }).toEqual({ contentSize: 200_000, compressedSize: file.length, frameCount: 10 });
    const random = seededRandom(1);
    const reads = Array.from({ length: 30 }, async (_, index) => {
      const start = random(content.length);
      const end = start + random(2 ** random(18));
      const bytes = await (index % 2 ? reader.read(start, end) : bytesOf(reader.stream(start, end)));
      expectBytes(bytes, content.subarray(start, end));
      expect(bytes.buffer.byteLength).toBe(bytes.length);
    });
    await Promise.all(reads);
    expectBytes(await reader.read(), content);
    await reader.close();
  });

  test("a table with no frames is an empty file", async () => {
    expect(await (await openSeekable(table([]))).read()).toHaveLength(0);
  });

  test("a long table, and a frame that takes several reads", async () => {
    const long = text(10_000);
    expectBytes(await (await openSeekable(compressSeekable(long, { frameSize: 2 }))).read(8191), long.subarray(8191));
    const large = noise(5 << 20);
    const source = loggingSource(compressSeekable(large, { frameSize: 5 << 20, level: -5 }));
    expectBytes(await (await openSeekable(source)).read(5), large.subarray(5));
    expect(Math.max(...source.log.map(([start, end]) => end - start))).toBe(4 << 20);
  });

  test("positions past 4 GiB", async () => {
    const last = compress("the end");
    const tail = concat([last, table([...Array(3).fill([2 ** 32 - 1, 2 ** 32 - 1]), [last.length, 7]])]);
    const before = 3 * (2 ** 32 - 1);
    const padded = concat([new Uint8Array(8192), tail]);
    const at = (position) => position - before + 8192;
    const reader = await openSeekable({
      size: before + tail.length,
      read: (from, to) => padded.slice(at(from), at(to)),
    });
    expect(Buffer.from(await reader.read(before + 4)).toString()).toBe("end");
  });

  test("bad arguments are named", async () => {
    const reader = await openSeekable(file);
    await expect(reader.read(-1)).rejects.toThrow(/^start must/);
    await expect(reader.read(5, 4)).rejects.toThrow(/^end must/);
    expect(() => reader.stream(0.5)).toThrow(RangeError);
    await expect(openSeekable(5)).rejects.toThrow(/^source must/);
    await expect(openSeekable({})).rejects.toThrow(/^source must/);
    await expect(openSeekable("http://127.0.0.1/file.zst")).rejects.toThrow(/pass a URL object/);
    await expect(openSeekable(file, { level: 1 })).rejects.toThrow(/Unknown option "level"/);
    await expect(openSeekable(file, { maxWindowSize: -1 })).rejects.toThrow(/^maxWindowSize/);
    await expect(openSeekable(join(folder, "absent"))).rejects.toThrow(/ENOENT/);
  });

  test("a dictionary's bytes are copied", async () => {
    const dictionary = text(5000);
    const reader = await openSeekable(compressSeekable(dictionary, { dictionary }), { dictionary });
    dictionary.fill(0);
    expectBytes(await reader.read(), text(5000));
  });
});

describe("what is fetched", () => {
  test("only the table, and then only the frames of the range", async () => {
    const source = loggingSource(file);
    const reader = await openSeekable(source);
    expect(source.log.splice(0)).toEqual([[file.length - 8192, file.length]]);
    await reader.read(40_000, 80_000);
    await reader.read(119_999, 120_001);
    await reader.read(7, 7);
    expect(source.log).toEqual([
      [offsetOf(2), offsetOf(4)],
      [offsetOf(5), offsetOf(7)],
    ]);
  });

  test("small reads in order fetch each frame once, whatever is done to their results", async () => {
    const source = loggingSource(file);
    const reader = await openSeekable(source);
    for (let start = 0; start < 60_000; start += 700) {
      const bytes = await reader.read(start, start + 700);
      expectBytes(bytes, content.subarray(start, start + 700));
      bytes.fill(0);
    }
    expect(source.log.slice(1)).toEqual([0, 1, 2, 3].map((index) => [offsetOf(index), offsetOf(index + 1)]));
    (await reader.read(60_000, 80_000)).fill(0);
    expectBytes(await reader.read(60_000, 80_000), content.subarray(60_000, 80_000));
  });

  test("a stream fetches nothing until it is read", async () => {
    const source = loggingSource(file);
    const stream = (await openSeekable(source)).stream();
    await new Promise(setImmediate);
    await stream.cancel();
    expect(source.log).toHaveLength(1);
  });
});

test("with the frame table, each machine decodes its part and needs nothing else", async () => {
  const frames = JSON.parse(JSON.stringify((await openSeekable(file)).frames()));
  expect(frames[3]).toEqual({
    index: 3,
    compressedOffset: offsetOf(3),
    compressedSize: rows[3][0],
    contentOffset: 60_000,
    contentSize: 20_000,
    checksum: rows[3][2],
  });
  const parts = [frames.slice(0, 4), frames.slice(4)].map((part) =>
    decompress(file.subarray(part[0].compressedOffset, part.at(-1).compressedOffset + part.at(-1).compressedSize)),
  );
  expectBytes(concat(parts), content);
});

describe("files", () => {
  test("closing fails reads that are under way, and later ones", async () => {
    const reader = await openSeekable(path);
    const stream = reader.stream().getReader();
    await stream.read();
    await reader[Symbol.asyncDispose]();
    await reader.close();
    await expect(stream.read()).rejects.toThrow(/closed/);
    await expect(reader.read()).rejects.toThrow(/closed/);
  });

  test("a file that shrinks is truncated", async () => {
    const shrinking = join(folder, "shrinking.zst");
    await writeFile(shrinking, file);
    const reader = await openSeekable(shrinking);
    await truncate(shrinking, offsetOf(2) + 5);
    await expectRejection(reader.read(40_000), "truncated");
    expectBytes(await reader.read(0, 40_000), content.subarray(0, 40_000));
    await reader.close();
  });
});
