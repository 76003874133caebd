import { Compressor, Dictionary, decompress } from "zestd";
import { messages } from "../support/data.js";
import { expectBytes } from "../support/expect.js";
import { libzstdCompress, libzstdDecompress } from "../support/libzstd.js";

export const SAMPLES = messages(400, 1);
export const UNSEEN = messages(100, 2);

/** What libzstd compresses `inputs` to, one by one. */
export function libzstdSize(dictionary, inputs = UNSEEN, level = 3) {
  return inputs.reduce((sum, input) => sum + libzstdCompress(input, level, dictionary).length, 0);
}

/** Each library loads the dictionary, and decodes what the other makes with it. */
export function expectExchangeable(bytes, inputs, level = 3) {
  const dictionary = new Dictionary(bytes, { type: "zstd" });
  const compressor = new Compressor({ dictionary, level });
  for (const input of inputs) {
    expectBytes(libzstdDecompress(compressor.compress(input), input.length, bytes), input);
    expectBytes(decompress(libzstdCompress(input, level, bytes), { dictionary }), input);
  }
  compressor.dispose();
}

export function contains(dictionary, part) {
  return Buffer.from(dictionary).includes(part);
}
