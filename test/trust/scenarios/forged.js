// Small inputs that claim, or do, expand to far more than the process may hold.

import { errorCode, instancesMade, wasmBytes } from "./measure.js";
import * as zestd from "zestd";
import { openSeekable } from "zestd/seekable";
import { littleEndian } from "../../support/bits.js";
import { concat } from "../../support/data.js";
import { decodingWays } from "../../support/drive.js";
import { FrameBuilder, skippableFrame } from "../../support/frame-builder.js";

const BLOCK_SIZE = 128 << 10;
const GIB = 2 ** 30;
const hello = () => new FrameBuilder().raw(Buffer.from("hello"));

/** A frame of RLE blocks, four bytes for each 128 KiB. */
export function bomb(size, header) {
  const builder = new FrameBuilder();
  for (let total = 0; total < size; total += BLOCK_SIZE) builder.block("rle", Uint8Array.of(0), BLOCK_SIZE);
  return builder.finish({ ...header, contentSize: size }).frame;
}

/** Block headers for a gigabyte, with nothing in the blocks. */
function hollowBlocks() {
  const builder = new FrameBuilder();
  for (let total = 0; total < GIB; total += BLOCK_SIZE) builder.block("compressed", Uint8Array.of(0, 0));
  return builder.finish({ contentSize: GIB, contentSizeBytes: 4 }).frame;
}

const claiming = (contentSize, header) => hello().finish({ contentSize, contentSizeBytes: 8, ...header }).frame;
const ANY_WINDOW = { maxWindowSize: 2 * GIB };
const SMALL_OUTPUT = { maxOutputSize: 500_000 };

/** Each gives an input and its options. */
const INPUTS = {
  "a bomb that states its size": () => [bomb(2 * GIB, { contentSizeBytes: 8 }), SMALL_OUTPUT],
  "a bomb that states no size": () => [bomb(2 * GIB), SMALL_OUTPUT],
  "a bomb of many frames": () => [concat(Array(20_000).fill(bomb(BLOCK_SIZE, { singleSegment: true }))), SMALL_OUTPUT],
  "a forged content size of 1 GiB": () => [claiming(GIB)],
  "a forged content size of 2^63": () => [claiming(2n ** 63n)],
  "a forged content size, with block headers to match": () => [hollowBlocks()],
  "a forged single segment of 2 GiB": () => [claiming(2 * GIB, { singleSegment: true }), ANY_WINDOW],
  "a forged window of 2 GiB": () => [hello().finish({ windowLog: 31 }).frame],
  "a forged window of 2 GiB, when that is allowed": () => [hello().finish({ windowLog: 31 }).frame, ANY_WINDOW],
  "a forged window of 3.75 TiB": () => [hello().finish({ windowLog: 41, windowEighths: 7 }).frame, ANY_WINDOW],
  "a forged skippable frame of 4 GiB": () => [
    concat([littleEndian(0x184d2a50, 4), littleEndian(2 ** 32 - 1, 4), new Uint8Array(99)]),
  ],
};

/** For each input, the distinct error codes of all the ways to decode it. */
export async function decodeAll() {
  const codes = {};
  for (const [name, make] of Object.entries(INPUTS)) {
    const [input, options] = make();
    const seen = new Set();
    for (const [, decode] of decodingWays(zestd)) seen.add(await errorCode(() => decode(input, options)));
    codes[name] = [...seen].join();
  }
  return { codes, wasmBytes: wasmBytes() };
}

export async function bombWithDefaults() {
  const { decompress, Decompressor, ZstdDecompressionStream } = zestd;
  const stated = await errorCode(() => decompress(bomb(2 * GIB, { contentSizeBytes: 8 })));
  const frame = bomb(2 * GIB);
  const output = new Uint8Array(BLOCK_SIZE);
  const processed = new Decompressor().process(frame, output);

  // The stream has the whole bomb, and decodes only what is read.
  const reader = ReadableStream.from([frame]).pipeThrough(new ZstdDecompressionStream()).getReader();
  const streamed = (await reader.read()).value.length;
  await new Promise((resolve) => setTimeout(resolve, 20));
  await reader.cancel();
  return { stated, processed: processed.written, streamed };
}

export const unstatedBombWithDefaults = () => errorCode(() => zestd.decompress(bomb(8 * GIB)));

/** Streams that are open at once, each of which has been sent five bytes under a large window. */
export function manyForgedWindows(count) {
  const start = hello().raw(new Uint8Array(1)).finish({ windowLog: 27 }).frame.subarray(0, -4);
  const streams = Array.from(
    { length: count },
    (_, index) => new zestd.Decompressor(index % 2 ? { dictionary: start } : {}),
  );
  const received = streams.reduce((sum, stream) => sum + stream.push(start).length, 0);
  return { received, instances: instancesMade(), wasmBytes: wasmBytes() };
}

export function skipFourGibibytes() {
  const decompressor = new zestd.Decompressor();
  const chunk = new Uint8Array(1 << 20);
  let written = decompressor.push(concat([littleEndian(0x184d2a5f, 4), littleEndian(2 ** 32 - 1, 4)])).length;
  for (let left = 2 ** 32 - 1; left > 0; left -= chunk.length)
    written += decompressor.push(chunk.subarray(0, left)).length;
  const after = Buffer.from(decompressor.push(hello().finish().frame)).toString();
  decompressor.end();
  return { written, after };
}

export async function seekTables() {
  const words = (...values) => new Uint8Array(Uint32Array.from(values).buffer);
  const footer = (count) => concat([words(count), Uint8Array.of(0), words(0x8f92eab1)]);
  const table = (rows, count = rows.length / 2) => skippableFrame(concat([words(...rows), footer(count)]), 0xe);
  const padded = concat([hello().finish().frame, skippableFrame(new Uint8Array(40_000))]);
  /** A store that claims a tebibyte, all zeros but its `tail`. */
  const hollow = (tail) => ({
    size: 2 ** 40,
    read(start, end) {
      const bytes = new Uint8Array(end - start);
      if (end === 2 ** 40) bytes.set(tail, bytes.length - tail.length);
      return bytes;
    },
  });
  const sources = {
    "4 billion frames in a small file": table([], 2 ** 32 - 1),
    "4 billion frames in a large file": hollow(footer(2 ** 32 - 1)),
    "16 million frames that are not there": hollow(footer(2 ** 24)),
    "a frame of 4 GiB in a small file": concat([padded, table([2 ** 32 - 1, 5])]),
    "content of 4 GiB in a small frame": concat([padded, table([padded.length, 2 ** 32 - 1])]),
    "content of 1 GiB that is not there": concat([padded, table([padded.length, GIB])]),
    "a bomb that is listed as small": concat([bomb(GIB), table([bomb(GIB).length, 5])]),
  };
  const codes = {};
  for (const [name, source] of Object.entries(sources)) {
    codes[name] = await errorCode(async () => (await openSeekable(source)).read());
  }
  return codes;
}

/** Decodes `count` of each thing that has no content, whole and as a stream. Returns the bytes that came out. */
export function emptyThings(count) {
  const repeated = (bytes) => Buffer.alloc(bytes.length * count, bytes);
  const emptyFrame = (header) => new FrameBuilder().raw(new Uint8Array(0)).finish(header).frame;
  const blocks = (...block) =>
    concat([emptyFrame().subarray(0, -3), repeated(Uint8Array.from(block)), Uint8Array.of(1, 0, 0)]);
  const inputs = [
    repeated(emptyFrame({ singleSegment: true, checksum: true })),
    repeated(emptyFrame({ windowLog: 27 })),
    repeated(skippableFrame()),
    blocks(0, 0, 0),
    blocks(2, 0, 0, 7),
    blocks(20, 0, 0, 0, 0),
  ];
  const decompressor = new zestd.Decompressor({ dictionary: new Uint8Array(1 << 20) });
  let written = 0;
  for (const input of inputs) {
    written += zestd.decompress(input).length + decompressor.push(input).length;
    decompressor.end();
  }
  return written;
}
