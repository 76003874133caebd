// Both directions against libzstd, at every level and on every kind of input.

import { describe, expect, test } from "vitest";
import { compress, decompress } from "zestd";
import { mixture, text } from "../support/data.js";
import { expectBytes } from "../support/expect.js";
import { libzstdCompress } from "../support/libzstd.js";
import { expectFrame, FINDERS, roundTrip } from "../support/round-trip.js";
import { BLOCK_SIZE } from "./lengths.js";
import { SHAPES } from "./shapes.js";

/** Far looser than the benchmark's targets: this catches a level that is broken, not one that is retuned. */
const SIZE_TOLERANCE = 1.1;

const prose = text(40_000);

test.each([-131072, -1000, ...Array.from({ length: 28 }, (_, index) => index - 5)])(
  "level %i exchanges frames with libzstd, of about the same size",
  (level) => {
    const theirs = libzstdCompress(prose, level);
    expectBytes(decompress(theirs), prose);
    expect(roundTrip(prose, { level }).length).toBeLessThan(theirs.length * SIZE_TOLERANCE);
  },
);

describe.each(Object.entries(SHAPES))("%s", (_, make) => {
  const data = make(BLOCK_SIZE + 9000);

  test.each([-3, 1, 3, 7, 16])("is exchanged at level %i", (level) => {
    roundTrip(data, { level, checksum: true });
    expectBytes(decompress(libzstdCompress(data, level)), data);
  });
});

test.each(FINDERS)("%s compresses every size up to 70 bytes", (_, options) => {
  for (const data of [prose, new Uint8Array(70), Buffer.from("abc".repeat(24))]) {
    for (let size = 0; size <= 70; size++) roundTrip(data.subarray(0, size), options);
  }
});

test("sizes at which a header or a block changes its form", () => {
  const data = mixture(2 * BLOCK_SIZE + 1);
  for (const edge of [256, 1024, 4096, 16_384, 65_536, 65_792, BLOCK_SIZE, 2 * BLOCK_SIZE]) {
    for (const size of [edge - 1, edge, edge + 1]) roundTrip(data.subarray(0, size), { checksum: true });
  }
});

test("a string is compressed as UTF-8", () => {
  for (const string of ["", "plain", "naïve 字 😀".repeat(50), "half \ud83d a character"]) {
    expectFrame(compress(string), new TextEncoder().encode(string));
  }
});
