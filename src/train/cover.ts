// The cover and fastcover trainers. Quick trials, built from some samples and judged by the others,
// choose the parameters. The content is then selected again, thoroughly and from all the samples.

import { formattedDigest } from "../dictionary/digest.js";
import { buildDictionary, fitTables, TYPICAL_HEADER_SIZE } from "./finalize.js";
import { MIN_DICTIONARY_SIZE, type TrainSettings } from "./options.js";
import type { Progress } from "./progress.js";
import type { SampleParser } from "./sample-parser.js";
import { leadingSamples, type Sample } from "./samples.js";
import { DmerIndex, INDEXING_PASSES, joinSegments, totalSize } from "./segments.js";

const DEFAULTS = {
  fastcover: { steps: 5, split: 75, f: 20, finalPasses: 4 },
  cover: { steps: 40, split: 100, f: undefined, finalPasses: 24 },
};

/** The usual winner comes last, so that its index is at hand for the final selection. */
const DMER_LENGTHS = [6, 8];
const MIN_SEARCHED_K = 50;
const MAX_SEARCHED_K = 2000;
const TRIAL_PASSES = 0.5;
const REST_PASSES = 1;
/** This much of the content is always in segments of `k`. The rest is also tried in short ones. */
const MAIN_SHARE = 0.8;
const SHORT_SEGMENT_RATIO = 10;
const MIN_SHORT_SEGMENT_DMERS = 3;
/** More than this hardly changes a trial's result. */
const MAX_JUDGING_SIZE = 1 << 20;

interface Trial {
  readonly k: number;
  readonly d: number;
  readonly content: Uint8Array;
  readonly compressedSize: number;
}

/** Spread by ratio, since a few bytes matter more to a short segment. One value is the middle. */
function segmentSizes(steps: number, d: number, maxSize: number): number[] {
  const min = Math.max(MIN_SEARCHED_K, d);
  const ratio = Math.min(MAX_SEARCHED_K, maxSize) / min;
  const sizes = Array.from({ length: steps }, (_, step) => min * ratio ** (steps > 1 ? step / (steps - 1) : 0.5));
  return [...new Set(sizes.map(Math.round))];
}

/** The first size, doubling from the least, at which the end of `content` is within `percent` of all of it. */
function shrunkSize(
  parser: SampleParser,
  content: Uint8Array,
  judges: readonly Sample[],
  maxSize: number,
  percent: number,
): number {
  const measure = (size: number): number =>
    parser.compressedSize(formattedDigest(buildDictionary(parser, content, judges, size)), judges);
  const limit = measure(maxSize) * (1 + percent / 100);
  let size = MIN_DICTIONARY_SIZE;
  while (size < maxSize && measure(size) > limit) size *= 2;
  return Math.min(size, maxSize);
}

/** Returns the segments, the best one last, and the size of the dictionary that they are for. */
export function selectByCover(
  parser: SampleParser,
  settings: TrainSettings,
  progress: Progress,
): { segments: Uint8Array[]; maxSize: number } {
  const { set } = parser;
  const { samples } = set;
  const defaults = DEFAULTS[settings.algorithm as keyof typeof DEFAULTS];
  const { steps, split, f, finalPasses, accel = 1, shrink = false } = { ...defaults, ...settings };
  let { maxSize } = settings;
  const lengths = settings.d ? [settings.d] : DMER_LENGTHS.map((d) => Math.min(d, settings.k ?? d));
  const sizes = settings.k ? [settings.k] : segmentSizes(steps, lengths[0], maxSize);
  const hasTrials = sizes.length > 1 || lengths.length > 1 || shrink !== false;

  const builderCount = Math.max(Math.floor((samples.length * split) / 100), 1);
  const others = split < 100 ? samples.slice(builderCount) : samples;
  const judges = leadingSamples(others, Math.min(set.size - others[0].start, MAX_JUDGING_SIZE) / accel);
  const judge = (content: Uint8Array): number => fitTables(parser, { id: 0, content }, judges).compressedSize;
  const trialPasses = TRIAL_PASSES / accel;
  const trialCount = hasTrials ? sizes.length + lengths.length - 1 : 0;
  progress.plan((lengths.length + 1) * INDEXING_PASSES + trialCount * trialPasses + (finalPasses + 2 * REST_PASSES) / accel);

  const index = new DmerIndex(set, f, progress);
  let best: Trial | undefined;
  for (const d of hasTrials ? lengths : []) {
    index.cover(d, builderCount);
    // The best k hardly depends on d.
    for (const k of best ? [best.k] : sizes) {
      index.restart();
      const content = joinSegments(index.select(k, maxSize - TYPICAL_HEADER_SIZE, trialPasses));
      const compressedSize = judge(content);
      if (best && compressedSize >= best.compressedSize) continue;
      best = { k, d, content, compressedSize };
      progress.best = { k, d };
    }
  }
  if (best && shrink !== false) maxSize = shrunkSize(parser, best.content, judges, maxSize, Number(shrink));

  const { k, d } = best ?? { k: sizes[0], d: lengths[0] };
  progress.best = { k, d };
  index.cover(d, samples.length);
  index.restart();
  const size = maxSize - TYPICAL_HEADER_SIZE;
  const main = index.select(k, Math.ceil(size * MAIN_SHARE), finalPasses / accel);
  // Once the common structure is in, what is missing may be only words, which short segments hold more of.
  const [plain, worded] = [k, Math.max(Math.round(k / SHORT_SEGMENT_RATIO), Math.min(k, MIN_SHORT_SEGMENT_DMERS * d))].map(
    (length) => index.preview(length, size - totalSize(main), REST_PASSES / accel).concat(main),
  );
  return { segments: judge(joinSegments(worded)) < judge(joinSegments(plain)) ? worded : plain, maxSize };
}
