// Random jobs for the encoder: options, history, content and flushes. Most are small, to be quick.

import { getParameterBounds } from "zestd";
import { concat, text } from "../support/data.js";
import { randomContent } from "./inputs.js";
import { randomDictionary } from "./valid-tables.js";

const STRATEGIES = ["fast", "dfast", "greedy", "lazy", "lazy2", "btlazy2", "btopt", "btultra", "btultra2"];
const MAX_BLOCK_SIZE = 128 << 10;

/** A value of the option `name`, up to `cap`: often at an end of its range. */
function bounded(random, name, cap = Infinity) {
  const { min, max } = getParameterBounds(name);
  const top = Math.min(max, cap);
  return random.oneIn(4) ? random.pick([min, top]) : min + random.size(top - min);
}

/** The options of `makers`, each with a chance of one in `odds`. */
function someOf(random, odds, makers) {
  return Object.fromEntries(
    Object.entries(makers).flatMap(([name, make]) => (random.oneIn(odds) ? [[name, make()]] : [])),
  );
}

function randomOptions(random, size) {
  const flag = () => random.oneIn(2);
  let level = random.oneIn(8) ? -random.size(131072) : random.pick([random(5), random(13), random(23)]);
  if (size < 140_000 && random.oneIn(size < 3000 ? 24 : 100)) level = "max";
  const longDistance = () =>
    random.oneIn(4)
      ? flag()
      : someOf(random, 2, {
          hashLog: () => bounded(random, "longDistance.hashLog"),
          minMatch: () => bounded(random, "longDistance.minMatch"),
          bucketSizeLog: () => bounded(random, "longDistance.bucketSizeLog"),
          hashRateLog: () => bounded(random, "longDistance.hashRateLog"),
        });
  const tuning = someOf(random, random.pick([2, 4, 30]), {
    strategy: () => random.pick(STRATEGIES),
    windowLog: () => bounded(random, "windowLog"),
    hashLog: () => bounded(random, "hashLog"),
    chainLog: () => bounded(random, "chainLog"),
    // An unbounded search of repetitive content takes quadratic time, as it was asked to.
    searchLog: () => bounded(random, "searchLog", size > 2000 ? 6 : Infinity),
    minMatch: () => bounded(random, "minMatch"),
    targetLength: () => bounded(random, "targetLength"),
    useRowMatchFinder: flag,
    literalCompressionMode: () => random.pick(["auto", "huffman", "uncompressed"]),
    blockSplitterLevel: () => bounded(random, "blockSplitterLevel"),
    targetCBlockSize: () => bounded(random, "targetCBlockSize"),
    maxBlockSize: () => bounded(random, "maxBlockSize"),
    srcSizeHint: () => random.size(size * 4),
    longDistance,
    checksum: flag,
    contentSizeFlag: flag,
    dictIDFlag: flag,
    format: () => random.pick(["zstd1", "magicless"]),
  });
  return { level, ...tuning };
}

function randomSize(random) {
  const share = random(1000);
  if (share < 3) return random(1_200_000);
  // The most for the slowest strategies, and more than the reach of their shortest matches.
  if (share < 8) return random.between(270_000, 300_000);
  if (share < 18) return random.between(1, 2) * MAX_BLOCK_SIZE + random(19) - 9;
  // Enough to slide a small window.
  if (share < 50) return 66_000 + random(140_000);
  return share < 200 ? random(20_000) : share < 700 ? random(3000) : random.size(2000);
}

let words;

/** A level as it is tuned for large content, on a stream that says it is large and is not. */
function hintedPlan(random) {
  let content = randomContent(random, random.size(random.oneIn(8) ? 400_000 : 40_000));
  // A first block of words changes the length of a hash.
  if (random.oneIn(16)) content = concat([(words ??= text(1 << 17)), content]);
  const options = { level: random.between(1, 15), srcSizeHint: random.pick([300_000, 1_000_000, 5_000_000]) };
  if (random.oneIn(4)) options.windowLog = random.between(10, 18);
  if (random.oneIn(6)) options.prefix = randomContent(random, random.size(20_000), content);
  return {
    options,
    history: options.prefix,
    jobs: [{ content, flushes: [random(content.length + 1)], isStream: true }],
  };
}

/** The optimal parsers, on content that is cheap for them: short, or mostly one run between two stretches. */
export function strongPlan(random) {
  const stretch = () => randomContent(random, random.oneIn(6) ? 40_000 : random(8000));
  const content = concat([stretch(), new Uint8Array(random.pick([0, 0, 270_000])), stretch()]);
  const options = {
    level: random.pick([16, 19, "max"]),
    windowLog: 20,
    ...someOf(random, 4, {
      strategy: () => random.pick(["btopt", "btultra", "btultra2"]),
      targetLength: () => bounded(random, "targetLength"),
      longDistance: () => true,
      prefix: stretch,
    }),
  };
  const flushes = random.oneIn(2) ? [Math.min(random.size(20), content.length)] : [];
  return { options, history: options.prefix, jobs: [{ content, flushes, isStream: flushes.length > 0 }] };
}

/** Overlapping matches that end about where the optimal parser's stretch must, or a run up to a flush. */
function edgePlan(random) {
  const twoLetters = random.noise(random.between(4090, 4110)).map((byte) => byte & 1);
  const first = random.oneIn(2) ? twoLetters : concat([random.noise(random(20)), new Uint8Array(random.size(9000))]);
  const content = concat([first, random.noise(100), randomContent(random, random(2000))]);
  const options = { level: random.pick([13, 16, 18, 19]), windowLog: 16, targetLength: random.pick([16, 999]) };
  if (random.oneIn(2)) options.dictionary = randomDictionary(random, 5000).bytes;
  const flushes = first === twoLetters ? [] : [first.length];
  return { options, history: options.dictionary, jobs: [{ content, flushes, isStream: true }] };
}

/**
 * `{ options, history, jobs }`: what one context is given, and then does. `options` hold the `history`
 * as a dictionary or a prefix. A job is `{ content, flushes, isStream }`, with the offsets at which to flush.
 */
export function randomPlan(random) {
  if (random.oneIn(8)) return hintedPlan(random);
  if (random.oneIn(24)) return strongPlan(random);
  if (random.oneIn(40)) return edgePlan(random);
  let size = randomSize(random);
  const options = randomOptions(random, size);
  // A last block of a few bytes, or one that is just short.
  const blockSize = options.targetCBlockSize ?? options.maxBlockSize;
  if (blockSize < 5000 && random.oneIn(4)) size = blockSize * random.between(1, 3) + random(9) - 4;
  if (size > 300_000 && (options.level > 12 || options.strategy?.startsWith("bt"))) return randomPlan(random);

  const kind = random(6);
  const maxHistorySize = random.oneIn(16) ? 300_000 : 20_000;
  const dictionary = kind < 2 ? randomDictionary(random, maxHistorySize) : undefined;
  if (dictionary) options.dictionary = dictionary.bytes;
  if (kind === 2) options.prefix = randomContent(random, random.size(maxHistorySize));
  // Far history is cheaper than long content, and also has matches that cost more than they save.
  if (kind === 3 && random.oneIn(12)) options.prefix = concat([random.mixture(5000), new Uint8Array(600_000)]);
  if (random.oneIn(5)) options.pledgedSize = size;

  const jobs = Array.from({ length: size > 20_000 ? 1 : 1 + random(4) }, (_, index) => {
    const jobSize = index === 0 || "pledgedSize" in options ? size : random.size(size * 2);
    const content = randomContent(random, jobSize, options.prefix ?? dictionary?.content);
    const isStream = random.oneIn(2);
    const flushCount = isStream && random.oneIn(2) ? 1 + random.size(30) : 0;
    const flushes = Array.from({ length: flushCount }, () => random(jobSize + 1)).sort((a, b) => a - b);
    return { content, flushes, isStream };
  });
  // A stream of unknown size gets its level's full tables, which take long to clear.
  const isCostly = size > 60_000 || jobs.some((job) => job.flushes.length > 0);
  if (isCostly && !random.oneIn(!(options.level <= 5) || "windowLog" in options ? 200 : 4)) {
    options.windowLog = random.between(10, 17);
  }
  if (isCostly && (options.windowLog > 22 || options.longDistance)) options.windowLog = random.between(10, 20);
  return { options, history: options.prefix ?? options.dictionary, jobs };
}

/** A kept plan with other content in places, or with some other options for its search. */
export function variedPlan(random, plan) {
  const { options, history, jobs } = plan;
  if (random.oneIn(2)) {
    const { minMatch, targetLength, hashLog, blockSplitterLevel, literalCompressionMode } = randomOptions(random, 0);
    const changes = Object.entries({ minMatch, targetLength, hashLog, blockSplitterLevel, literalCompressionMode });
    return { ...plan, options: { ...options, ...Object.fromEntries(changes.filter(() => random.oneIn(2))) } };
  }
  const varied = (original) => {
    const content = new Uint8Array(original);
    const size = random.size(content.length);
    const start = random.oneIn(4) ? content.length - size : random(content.length - size + 1);
    content.set(randomContent(random, size, start > 0 ? content.subarray(0, start) : history), start);
    return content;
  };
  return { ...plan, jobs: jobs.map((job) => ({ ...job, content: varied(job.content) })) };
}
