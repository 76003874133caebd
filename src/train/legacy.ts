// The selectivity trainer: it keeps only strings that a given share of the samples have.

import { TYPICAL_HEADER_SIZE } from "./finalize.js";
import type { LegacySettings } from "./options.js";
import { orderSegments } from "./ordering.js";
import type { Progress } from "./progress.js";
import type { SampleParser } from "./sample-parser.js";
import { DmerIndex, INDEXING_PASSES } from "./segments.js";

/** Strings are taken from stretches of this size, which keeps neighbours together. */
const STRETCH_SIZE = 1024;
const PASSES = 16;

/** Returns the segments in their order. */
export function selectBySelectivity(parser: SampleParser, settings: LegacySettings, progress: Progress): Uint8Array[] {
  const { set } = parser;
  const { maxSize, selectivity } = settings;
  const [d] = settings.lengths;
  const leastCount = Math.max(set.samples.length >>> selectivity, 2);
  progress.plan(INDEXING_PASSES + PASSES);
  const index = new DmerIndex(set, undefined, progress);
  const k = Math.min(STRETCH_SIZE, maxSize >> 3);
  index.restart(d, set.samples.length, leastCount);
  const segments = index.select(k, maxSize - TYPICAL_HEADER_SIZE, PASSES);
  if (segments.length > 0) return orderSegments(parser, segments);
  const advice = leastCount > 2 ? "raise selectivity" : "they have too little in common for a dictionary";
  throw new RangeError(`No string of ${d} bytes is in ${leastCount} of the samples: ${advice}`);
}
