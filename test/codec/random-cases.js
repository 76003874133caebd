// Random options, content and flush points, all from one seed.

import { Compressor, getParameterBounds } from "zestd";
import { chunks, concat, edited, seededRandom } from "../support/data.js";
import { processCompressor } from "../support/drive.js";
import { fixture } from "../support/fixtures.js";
import { STRATEGIES } from "../support/round-trip.js";
import { SHAPES } from "./shapes.js";

const trained = fixture("messages.dictionary");

function randomOptions(random) {
  const pick = (choices) => choices[random(choices.length)];
  /** From the option's least value up to `max`, which keeps time and memory small. */
  const upTo = (name, max) => {
    const { min } = getParameterBounds(name);
    return min + random(max - min + 1);
  };
  const some = (options, share) => Object.fromEntries(Object.entries(options).filter(() => random(share) === 0));
  const longDistance = {
    hashLog: upTo("longDistance.hashLog", 16),
    minMatch: upTo("longDistance.minMatch", pick([16, 4096])),
    bucketSizeLog: upTo("longDistance.bucketSizeLog", 6),
    hashRateLog: upTo("longDistance.hashRateLog", pick([6, 25])),
  };
  return {
    level: random(25) - 5,
    ...some({ windowLog: upTo("windowLog", 18), checksum: true, strategy: pick(STRATEGIES) }, 2),
    ...some(
      {
        hashLog: upTo("hashLog", 18),
        chainLog: upTo("chainLog", 18),
        searchLog: upTo("searchLog", 7),
        minMatch: upTo("minMatch", 7),
        targetLength: upTo("targetLength", pick([8, 5000])),
        longDistance: some(longDistance, 2),
        useRowMatchFinder: pick([true, false]),
        literalCompressionMode: pick(["huffman", "uncompressed"]),
        blockSplitterLevel: upTo("blockSplitterLevel", 6),
        targetCBlockSize: upTo("targetCBlockSize", pick([1400, 30_000])),
        maxBlockSize: upTo("maxBlockSize", pick([2000, 131_072])),
        contentSizeFlag: false,
        dictIDFlag: false,
      },
      4,
    ),
  };
}

/** `parts` are the content between flushes. `history` is the bytes of the dictionary or prefix in `options`, if any. */
export function randomCase(seed, maxSizeLog) {
  const random = seededRandom(seed);
  const makers = Object.values(SHAPES);
  const draw = (sizeLog) => makers[random(1 + random(makers.length))](random(2 ** sizeLog), random(2 ** 30));
  const data = concat(Array.from({ length: 1 + random(3) }, () => draw(maxSizeLog - random(1 + random(maxSizeLog)))));
  const options = randomOptions(random);

  // A stream of unknown size at a high level would spend its time clearing tables.
  const sizeKind = random(options.level > 9 && !options.windowLog ? 2 : 3);
  if (sizeKind === 0) options.pledgedSize = data.length;
  if (sizeKind === 1) options.srcSizeHint = random(2 * data.length + 1);
  if (sizeKind === 2 && options.longDistance) options.windowLog ??= 20;

  const related = edited(concat([draw(10), data.subarray(random(data.length))]), 1 + random(50), seed);
  const historyKind = random(6);
  const history = [related, related, trained][historyKind];
  if (history) options[historyKind ? "dictionary" : "prefix"] = history;

  const flushLog = random(2) ? 30 : maxSizeLog - random(8);
  return { data, options, history, parts: chunks(data, () => 1 + random(2 ** random(flushLog + 1))) };
}

/** The frame for a case. `seed` chooses the chunks, and whether each goes through `push` or `process`. */
export function streamCase({ options, parts }, seed, compressor = new Compressor()) {
  const random = seededRandom(seed);
  compressor.reset(options);
  const pieces = [];
  for (const [index, part] of parts.entries()) {
    if (index > 0) pieces.push(compressor.flush());
    for (const chunk of chunks(part, () => random(2 ** random(19)))) {
      pieces.push(random(2) ? compressor.push(chunk) : processCompressor(compressor, chunk, 50 + random(5000)));
    }
  }
  return concat([...pieces, compressor.end()]);
}
