// The cover and fastcover trainers. Quick trials, built from some samples and judged by the others,
// narrow down the parameters. The best of them are then built again, thoroughly and from all the samples.

import { formattedDigest } from "../dictionary/digest.js";
import { FINALIST_COUNT, type Candidate, type CandidateBuilder, type Entry, type Round } from "./candidates.js";
import { buildDictionary } from "./finalize.js";
import { MIN_DICTIONARY_SIZE, type CoverSettings } from "./options.js";
import { INDEXING_PASSES, joinSegments, type Selection } from "./segments.js";

const MIN_SEARCHED_K = 50;
const MAX_SEARCHED_K = 2000;

/** The values of k to try, spread by ratio: a few bytes matter more to a short segment. A single one is the middle. */
function segmentSizes({ k, steps, maxSize }: CoverSettings, d: number): number[] {
  if (k !== undefined) return [k];
  const min = Math.max(MIN_SEARCHED_K, d);
  const ratio = Math.min(MAX_SEARCHED_K, maxSize) / min;
  const sizes = Array.from({ length: steps }, (_, step) => min * ratio ** (steps > 1 ? step / (steps - 1) : 0.5));
  return [...new Set(sizes.map(Math.round))];
}

export function allEntries(settings: CoverSettings): Entry[] {
  return settings.lengths
    .flatMap((d) => segmentSizes(settings, d).map((k) => ({ k, d })))
    .map((parameters, seed) => ({ ...parameters, seed }));
}

/** The first size, doubling from the least, at which `best` loses no more than `percent`. */
function shrunkSize({ parser, judges, settings }: CandidateBuilder, best: Candidate, percent: number): number {
  const { maxSize } = settings;
  const content = joinSegments(best.segments);
  const measure = (size: number): number =>
    parser.compressedSize(formattedDigest(buildDictionary(parser, content, judges, size)), judges);
  const limit = measure(maxSize) * (1 + percent / 100);
  let size = MIN_DICTIONARY_SIZE;
  while (size < maxSize && measure(size) > limit) size *= 2;
  return Math.min(size, maxSize);
}

/** Yields each round, and takes back its leaders. `builder` is one of `builderCount` that share the entries. */
export function* searchCover(builder: CandidateBuilder, builderCount = 1): Generator<Round, Selection, Candidate[]> {
  const { settings, progress, passes } = builder;
  const ownShare = (count: number): number => Math.ceil(count / builderCount);
  let { maxSize } = settings;
  let entries = allEntries(settings);
  progress.plan(ownShare(Math.min(entries.length, FINALIST_COUNT)) * (passes.main + 2 * passes.rest) + INDEXING_PASSES);

  if (entries.length > 1 || settings.shrink !== undefined) {
    progress.plan(settings.lengths.length * INDEXING_PASSES + ownShare(entries.length) * passes.trial);
    const leaders = yield { entries, isFinal: false, maxSize };
    if (settings.shrink !== undefined) maxSize = shrunkSize(builder, leaders[0], settings.shrink);
    entries = leaders.map(({ k, d }, seed) => ({ k: Math.min(k, maxSize), d, seed }));
  }
  const [{ k, d, segments }] = yield { entries, isFinal: true, maxSize };
  progress.best = { k, d };
  return { segments, maxSize };
}
