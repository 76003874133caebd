import { describe, expect, test } from "vitest";
import { compress, ZstdError } from "zestd";
import { compressSeekable, openSeekable } from "zestd/seekable";
import { chunks, concat, text } from "../support/data.js";
import { expectBytes } from "../support/expect.js";
import { expectRejection, foreignFile, table, words } from "./support.js";

const { file, frames, rows, content } = foreignFile(chunks(text(300), 100));
const withTable = (...args) => concat([...frames, table(...args)]);
const withField = (row, field, value) => withTable(rows.with(row, rows[row].with(field, value)));
const readAll = async (source, options) => (await openSeekable(source, options)).read();

describe("the table", () => {
  test("a plain frame, and any proper prefix of a seekable file, is not seekable", async () => {
    await expectRejection(openSeekable(compress(content)), "not_seekable");
    for (let size = 0; size < file.length; size++) {
      await expectRejection(openSeekable(file.subarray(0, size)), "not_seekable");
    }
  });

  test("reserved bits are refused, and unused ones are not looked at", async () => {
    for (const bit of [4, 8, 16, 32, 64]) {
      await expectRejection(openSeekable(withTable(rows, { descriptor: 0x80 | bit })), "unsupported_version");
    }
    expectBytes(await readAll(withTable(rows, { descriptor: 0x83 })), content);
  });

  test.each([
    ["the largest count", withTable(rows, { count: 2 ** 32 - 1 })],
    ["a count that overflows 32 bits to the right size", withTable(rows, { count: 2 ** 30 + 3 })],
    ["too low a count", withTable(rows, { count: 2 })],
    ["another magic number", withTable(rows, { magic: 0x184d2a50 })],
    ["a wrong frame size", withTable(rows, { size: 44 })],
    ["a frame that reaches past the file", withField(0, 0, 2 ** 32 - 1)],
    ["a frame of no bytes", withTable([...rows, [0, 0, 0]])],
    ["more content than a frame can hold", withField(1, 1, 2 ** 32 - 1)],
    ["another file before it", concat([file, file])],
  ])("%s is corrupt", (_, forged) => expectRejection(openSeekable(forged), "corrupt", /seek table/));

  /** A source that claims a terabyte with `count` frames, and is zeros but for its table's two ends. */
  function hollowSource(count) {
    const size = 2 ** 40;
    const tableStart = size - 17 - 8 * count;
    const source = {
      size,
      total: 0,
      read(start, end) {
        source.total += end - start;
        const bytes = new Uint8Array(end - start);
        if (start === tableStart) bytes.set(words(0x184d2a5e, 8 * count + 9));
        if (end === size) bytes.set(table([], { count }).subarray(8), bytes.length - 9);
        return bytes;
      },
    };
    return source;
  }

  test("a huge forged table ends at its first wrong entry, or at the limit before any is read", async () => {
    const allowed = hollowSource(2 ** 24);
    await expectRejection(openSeekable(allowed), "corrupt", /frame 0/);
    expect(allowed.total).toBe(8192 + (4 << 20));
    const tooMany = hollowSource(2 ** 24 + 1);
    await expectRejection(openSeekable(tooMany), "output_too_large", /maxFrameCount/);
    expect(tooMany.total).toBe(8192);
  });
});

describe("frames", () => {
  test.each([
    ["too much content", withField(1, 1, 101), "corrupt"],
    ["too little content", withField(1, 1, 99), "corrupt"],
    ["no content", withField(1, 1, 0), "corrupt"],
    ["a wrong checksum", withField(1, 2, 0), "checksum_mismatch"],
  ])("an entry with %s fails, and names its frame", async (_, forged, code) => {
    const reader = await openSeekable(forged);
    await expectRejection(reader.read(), code, /^Frame 1, at byte \d+/);
    expectBytes(await reader.read(0, 100), content.subarray(0, 100));
  });

  test("a read of one byte checks its whole frame", async () => {
    await expectRejection((await openSeekable(withField(0, 2, 0))).read(0, 1), "checksum_mismatch");
  });

  test("no flipped bit gives a wrong byte", async () => {
    const ours = compressSeekable(content, { frameSize: 100 });
    for (const original of [file, ours]) {
      for (let bit = 0; bit < original.length * 8; bit++) {
        const damaged = original.with(bit >> 3, original[bit >> 3] ^ (1 << (bit & 7)));
        const result = await readAll(damaged).catch((error) => error);
        if (!(result instanceof ZstdError)) expectBytes(result, content);
      }
    }
  });

  test("sizes that no frame bears out allocate nothing", async () => {
    const forged = concat([new Uint8Array(64 << 17), table(Array(64).fill([1 << 17, 1 << 30]))]);
    const reader = await openSeekable(forged, { maxOutputSize: Infinity });
    expect(reader.contentSize).toBe(2 ** 36);
    await expectRejection(reader.read(), "corrupt", /^Frame 0/);
  });

  test("each limit names its option", async () => {
    await expectRejection(readAll(file, { maxOutputSize: 299 }), "output_too_large", /maxOutputSize/);
    await expectRejection(readAll(file, { maxFrameSize: 99 }), "output_too_large", /maxFrameSize/);
    await expectRejection(readAll(file, { maxFrameCount: 2 }), "output_too_large", /maxFrameCount/);
    await expectRejection(readAll(file, { maxWindowSize: 99 }), "window_too_large", /maxWindowSize/);
    const limits = { maxOutputSize: 300, maxFrameSize: 100, maxFrameCount: 3, maxWindowSize: 100 };
    expectBytes(await readAll(file, limits), content);
  });
});
