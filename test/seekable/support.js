// Seekable files made and taken apart straight from the specification, with libzstd for the frames.

import { expect } from "vitest";
import { ZstdError } from "zestd";
import { concat } from "../support/data.js";
import { libzstdCompress } from "../support/libzstd.js";
import { xxh64 } from "../support/xxh64.js";

export const frameChecksum = (content) => Number(xxh64(content) & 0xffffffffn);

export const words = (...values) => new Uint8Array(Uint32Array.from(values).buffer);

export const skippable = (size) => concat([words(0x184d2a53, size), new Uint8Array(size)]);

/** `rows` are [compressed size, content size] with or without a checksum. The other fields can be forged. */
export function table(rows, { count = rows.length, descriptor = rows[0]?.length === 3 ? 0x80 : 0, size, magic } = {}) {
  const entries = new Uint8Array(Uint32Array.from(rows.flat()).buffer);
  const header = words(magic ?? 0x184d2a5e, size ?? entries.length + 9);
  return concat([header, entries, words(count), Uint8Array.of(descriptor), words(0x8f92eab1)]);
}

/** A number among `parts` stands for a skippable frame of that size. */
export function foreignFile(parts, hasChecksums = true) {
  const contents = parts.map((part) => (typeof part === "number" ? new Uint8Array(0) : part));
  const frames = parts.map((part) => (typeof part === "number" ? skippable(part) : libzstdCompress(part)));
  const rows = frames.map((frame, index) => [
    frame.length,
    contents[index].length,
    ...(hasChecksums ? [frameChecksum(contents[index])] : []),
  ]);
  return { frames, rows, content: concat(contents), file: concat([...frames, table(rows)]) };
}

/** The rows of a file's table, which must be laid out exactly as `table` does it. */
export function rowsOf(file) {
  const bytes = Buffer.from(file);
  const count = bytes.readUInt32LE(bytes.length - 9);
  const width = bytes.at(-5) ? 3 : 2;
  const start = bytes.length - 9 - count * width * 4;
  const rows = Array.from({ length: count }, (_, row) =>
    Array.from({ length: width }, (_, field) => bytes.readUInt32LE(start + (row * width + field) * 4)),
  );
  expect(bytes.subarray(start - 8).equals(table(rows))).toBe(true);
  return rows;
}

/** A source that logs the ranges that it is asked for. */
export function loggingSource(file) {
  const log = [];
  return { log, size: file.length, read: async (start, end) => (log.push([start, end]), file.slice(start, end)) };
}

export async function expectRejection(promise, code, message = /./) {
  const error = await promise.then(
    () => undefined,
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(ZstdError);
  expect(error.code, error.message).toBe(code);
  expect(error.message).toMatch(message);
}

export async function bytesOf(stream) {
  return new Uint8Array(await new Response(stream).arrayBuffer());
}
