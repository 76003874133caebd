// Data that misleads a parser, and the check that levels are in order. The chance matches of random identifiers cost
// more than they save, and a counter has many equally long matches.

import { expect } from "vitest";
import { compress } from "zestd";
import { noise } from "../support/data.js";

/** Makes a function from a size to that many bytes of lines. `format` gets 24 random bytes and the line's number. */
const linesOf = (format) => (size) => {
  const random = Buffer.from(noise(size * 2));
  const bytes = Buffer.alloc(size);
  for (let line = 0, offset = 0; offset < size; line++)
    offset += bytes.write(`${format(random.subarray(line * 24, line * 24 + 24), line)}\n`, offset);
  return bytes;
};

export const IDENTIFIERS = {
  "hexadecimal in JSON": linesOf((id) =>
    JSON.stringify({ id: id.toString("hex", 0, 16), user: id.toString("hex", 16) }),
  ),
  UUIDs: linesOf((id) => id.toString("hex", 0, 16).replace(/(.{8})(.{4}).(.{3})(.{4})/, "$1-$2-4$3-$4-")),
  "base64 in JSON": linesOf((id, line) => JSON.stringify({ line, token: id.toString("base64") })),
};

const START = Date.UTC(2024, 1, 28, 22, 13, 20);

export const COUNTERS = {
  numbers: linesOf((_, line) => line),
  "row numbers in JSON": linesOf((_, line) => JSON.stringify({ id: 1_000_000 + line })),
  "seconds of a clock": linesOf((_, line) => new Date(START + line * 1000).toISOString()),
  "Unix times": linesOf((_, line) => START + line * 1000),
  "binary integers": (size) => new Uint8Array(Uint32Array.from({ length: size / 4 }, (_, index) => index).buffer),
};

/** Times of events, which come at random. */
const timesOf = (format) => (size) => {
  let time = START;
  return linesOf((random) => format((time += random.readUInt16LE() % 1000)))(size);
};

export const TIMESTAMPS = {
  "events in ISO form": timesOf((time) => new Date(time).toISOString()),
  "events in milliseconds": timesOf(String),
};

/** No level's frame may be more than `factor` times the size of an earlier one's. */
export function expectNoLevelLarger(data, levels, factor) {
  let smallest = Infinity;
  for (const level of levels) {
    const { length } = compress(data, { level });
    expect(length / smallest, `level ${level}`).toBeLessThanOrEqual(factor);
    smallest = Math.min(smallest, length);
  }
}
