import { compress, decompress } from "zestd";
import { expectBytes } from "./expect.js";
import { libzstdDecompress } from "./libzstd.js";

/** A level that selects each strategy for large inputs in libzstd. */
const LEVELS = { fast: 1, dfast: 3, greedy: 5, lazy: 6, lazy2: 8, btlazy2: 13, btopt: 16, btultra: 18, btultra2: 19 };
export const STRATEGIES = Object.keys(LEVELS);

/** Options for each strategy and each of its match finders, as `[name, options]`. */
export const FINDERS = Object.entries(LEVELS).flatMap(([strategy, level]) =>
  ["greedy", "lazy", "lazy2"].includes(strategy)
    ? [
        [`${strategy} with rows`, { level, strategy, useRowMatchFinder: true }],
        [`${strategy} with chains`, { level, strategy, useRowMatchFinder: false }],
      ]
    : [[strategy, { level, strategy }]],
);

/** Both libzstd and zestd must decode `frame` to `content`. `history` is the bytes of a dictionary or a prefix. */
export function expectFrame(frame, content, history) {
  expectBytes(libzstdDecompress(frame, content.length, history), content);
  expectBytes(decompress(frame, { dictionary: history }), content);
  return frame;
}

/** Compresses `data`, and returns the checked frame. `history` is needed when the options hold a `Dictionary`. */
export function roundTrip(data, options = {}, history = options.dictionary ?? options.prefix) {
  return expectFrame(compress(data, options), data, history);
}
