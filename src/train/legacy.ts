// The selectivity trainer: it keeps only strings that a given share of the samples have.

import { TYPICAL_HEADER_SIZE } from "./finalize.js";
import type { TrainSettings } from "./options.js";
import type { Progress } from "./progress.js";
import type { SampleSet } from "./samples.js";
import { DmerIndex, INDEXING_PASSES } from "./segments.js";

const DEFAULT_SELECTIVITY = 9;
const DMER_LENGTH = 8;
/** Strings are taken from stretches of this size, which keeps neighbours together. */
const STRETCH_SIZE = 1024;
const PASSES = 16;

/** Returns the segments, the best one last. */
export function selectBySelectivity(set: SampleSet, settings: TrainSettings, progress: Progress): Uint8Array[] {
  const { maxSize, selectivity = DEFAULT_SELECTIVITY } = settings;
  const leastCount = Math.max(set.samples.length >>> selectivity, 2);
  progress.plan(INDEXING_PASSES + PASSES);
  const index = new DmerIndex(set, undefined, progress);
  index.cover(DMER_LENGTH, set.samples.length);
  const k = Math.min(STRETCH_SIZE, maxSize >> 3);
  index.restart(leastCount);
  const segments = index.select(k, maxSize - TYPICAL_HEADER_SIZE, PASSES);
  if (segments.length > 0) return segments;
  const advice = leastCount > 2 ? "raise selectivity" : "they have too little in common for a dictionary";
  throw new RangeError(`No string of ${DMER_LENGTH} bytes is in ${leastCount} of the samples: ${advice}`);
}
