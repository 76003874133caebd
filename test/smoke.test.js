import { test } from "vitest";
import { compress, decompress } from "zestd";
import { mixture } from "./support/data.js";
import { expectBytes } from "./support/expect.js";
import { libzstdCompress, libzstdDecompress } from "./support/libzstd.js";

const data = mixture(400_000);

test.each([-5, 1, 3, 5, 9, 13, 16, 19])("exchanges frames with libzstd at level %i", (level) => {
  expectBytes(libzstdDecompress(compress(data, { level })), data);
  expectBytes(decompress(libzstdCompress(data, level)), data);
});
