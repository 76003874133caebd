// The cover and fastcover trainers. Quick trials, built from some samples and judged by the others,
// narrow down the parameters. The best of them are then built again, thoroughly and from all the samples.

import { formattedDigest } from "../dictionary/digest.js";
import { buildDictionary, fitTables, TYPICAL_HEADER_SIZE } from "./finalize.js";
import { MIN_DICTIONARY_SIZE, type CoverSettings } from "./options.js";
import { orderSegments } from "./ordering.js";
import type { Progress } from "./progress.js";
import type { SampleParser } from "./sample-parser.js";
import type { Sample } from "./samples.js";
import { DmerIndex, INDEXING_PASSES, joinSegments, totalSize } from "./segments.js";

const MIN_SEARCHED_K = 50;
const MAX_SEARCHED_K = 2000;
/** A trial's result is partly luck, so more than one goes on. */
const FINALIST_COUNT = 2;
/** More than this hardly changes a verdict. */
const MAX_JUDGING_SIZE = 1 << 20;

/** How often a selection may read the samples: for a trial, and for the two parts of a finalist. */
const PASSES = {
  fastcover: { trial: 0.5, main: 3, rest: 1 },
  cover: { trial: 1, main: 24, rest: 4 },
};

/** This much of the content is always in segments of `k`. The rest is also tried in short ones. */
const MAIN_SHARE = 0.8;
const SHORT_SEGMENT_RATIO = 10;
const MIN_DMERS_IN_SHORT_SEGMENT = 3;

interface Parameters {
  readonly k: number;
  readonly d: number;
}

interface Candidate extends Parameters {
  readonly segments: Uint8Array[];
  readonly compressedSize: number;
}

/** The values of k to try, spread by ratio: a few bytes matter more to a short segment. A single one is the middle. */
function segmentSizes({ k, steps, maxSize }: CoverSettings, d: number): number[] {
  if (k !== undefined) return [k];
  const min = Math.max(MIN_SEARCHED_K, d);
  const ratio = Math.min(MAX_SEARCHED_K, maxSize) / min;
  const sizes = Array.from({ length: steps }, (_, step) => min * ratio ** (steps > 1 ? step / (steps - 1) : 0.5));
  return [...new Set(sizes.map(Math.round))];
}

export class CoverSearch {
  /** The size of the dictionary, which `shrink` may lower. */
  maxSize: number;
  private readonly index: DmerIndex;
  private readonly builderCount: number;
  private readonly judges: readonly Sample[];
  /** The best candidates of the stage under way, the winner first. */
  private leaders: Candidate[] = [];

  constructor(
    private readonly parser: SampleParser,
    private readonly settings: CoverSettings,
    private readonly progress: Progress,
  ) {
    const { samples } = parser.set;
    const { maxSize, f, split, accel } = settings;
    this.maxSize = maxSize;
    this.index = new DmerIndex(parser.set, f, progress);
    this.builderCount = Math.max(Math.floor((samples.length * split) / 100), 1);
    this.judges = parser.set.share(MAX_JUDGING_SIZE, accel, split < 100 ? this.builderCount : 0);
  }

  /** Returns the best segments, in their order. */
  run(): Uint8Array[] {
    const { settings, progress } = this;
    let finalists: Parameters[] = settings.lengths.flatMap((d) => segmentSizes(settings, d).map((k) => ({ k, d })));
    const needsTrials = finalists.length > 1 || settings.shrink !== undefined;
    const { trial, main, rest } = this.passes;
    progress.plan(Math.min(finalists.length, FINALIST_COUNT) * (main + 2 * rest) + INDEXING_PASSES);

    if (needsTrials) {
      progress.plan(settings.lengths.length * INDEXING_PASSES + finalists.length * trial);
      for (const parameters of finalists) this.buildTrial(parameters);
      if (settings.shrink !== undefined) this.shrink(settings.shrink);
      finalists = this.leaders.splice(0);
    }
    for (const parameters of finalists) this.buildFinalist(parameters);
    return this.leaders[0].segments;
  }

  private get passes(): typeof PASSES.cover {
    const { algorithm, accel } = this.settings;
    const { trial, main, rest } = PASSES[algorithm];
    return { trial: trial / accel, main: main / accel, rest: rest / accel };
  }

  private get contentSize(): number {
    return this.maxSize - TYPICAL_HEADER_SIZE;
  }

  private buildTrial(parameters: Parameters): void {
    this.index.restart(parameters.d, this.builderCount);
    this.enter(parameters, this.index.select(parameters.k, this.contentSize, this.passes.trial));
  }

  private buildFinalist({ k: triedK, d }: Parameters): void {
    const { index, contentSize, passes } = this;
    // The dictionary may have shrunk since the trial.
    const k = Math.min(triedK, this.maxSize);
    index.restart(d, this.parser.set.samples.length);
    const main = index.select(k, Math.ceil(contentSize * MAIN_SHARE), passes.main);
    // Once the common structure is in, what is missing may be only words, and short segments hold more of those.
    const short = Math.max(Math.round(k / SHORT_SEGMENT_RATIO), MIN_DMERS_IN_SHORT_SEGMENT * d);
    for (const length of short < k ? [k, short] : [k]) {
      const rest = index.preview(length, contentSize - totalSize(main), passes.rest);
      this.enter({ k, d }, orderSegments(this.parser, rest.concat(main), this.settings.accel));
    }
  }

  private enter({ k, d }: Parameters, segments: Uint8Array[]): void {
    const { compressedSize } = fitTables(this.parser, { id: 0, content: joinSegments(segments) }, this.judges);
    this.leaders = [...this.leaders, { k, d, segments, compressedSize }]
      .sort((first, second) => first.compressedSize - second.compressedSize)
      .slice(0, FINALIST_COUNT);
    this.progress.best = { k: this.leaders[0].k, d: this.leaders[0].d };
  }

  /** Takes the first size, doubling from the least, at which the best trial loses no more than `percent`. */
  private shrink(percent: number): void {
    const { parser, judges, maxSize } = this;
    const content = joinSegments(this.leaders[0].segments);
    const measure = (size: number): number =>
      parser.compressedSize(formattedDigest(buildDictionary(parser, content, judges, size)), judges);
    const limit = measure(maxSize) * (1 + percent / 100);
    let size = MIN_DICTIONARY_SIZE;
    while (size < maxSize && measure(size) > limit) size *= 2;
    this.maxSize = Math.min(size, maxSize);
  }
}
