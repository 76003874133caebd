// Finds the segments of the samples that make a dictionary's content.

import { DMER_SIZE, OCCURRENCE_SIZE, REGION_SIZE, WEIGHT_SIZE } from "../../assembly/train/abi.js";
import { ceilLog2 } from "../compress/parameters.js";
import type { Progress } from "./progress.js";
import type { SampleSet } from "./samples.js";

/** A scan also reads one segment past its region, so regions are longer than segments. */
const SEGMENTS_PER_REGION = 2;
const MIN_REGION_LENGTH = 256;
const MIN_SCANS = 2;
const MAX_TABLE_LOAD = 0.8;
const SLOT_SIZE = 4;
/** As many hashes as the samples can have positions. */
const MAX_HASH_LOG = 27;
/** What indexing costs, in passes of a selection over the samples. */
export const INDEXING_PASSES = 2;

/** A dictionary's segments in their order, and the size of the dictionary that they are for. */
export interface Selection {
  readonly segments: Uint8Array[];
  readonly maxSize: number;
}

/** The d-mers of the first samples of a set. A trainer has one such index at a time. */
export class DmerIndex {
  private d = 0;
  private sampleCount = 0;
  private leastCount = 0;
  private weightCount = 0;
  private readonly isExact: boolean;
  private readonly hashCount: number;
  private readonly occurrences: number;
  private readonly dmers: number;
  private readonly weights: number;
  private readonly table: number;

  /** `f` is log2 of the hashes that d-mers share. Without it, each is counted exactly. */
  constructor(
    private readonly set: SampleSet,
    f: number | undefined,
    private readonly progress: Progress,
  ) {
    const { trainer, size } = set;
    this.isExact = f === undefined;
    // Far more hashes than positions would only take memory.
    this.hashCount =
      f === undefined ? Math.ceil(size / MAX_TABLE_LOAD) : 2 ** Math.min(f, ceilLog2(size) + 2, MAX_HASH_LOG);
    const dmerCount = Math.min(size, this.hashCount) + 1;
    this.occurrences = trainer.allocate(size * OCCURRENCE_SIZE);
    this.weights = trainer.allocate(dmerCount * WEIGHT_SIZE);
    this.dmers = trainer.allocateCleared(dmerCount * DMER_SIZE);
    this.table = trainer.allocateCleared(this.hashCount * SLOT_SIZE);
  }

  /** Starts a new content from the first `count` samples, with no string that fewer than `leastCount` of them have. */
  restart(d: number, count: number, leastCount = 0): void {
    const { trainer, address, samples } = this.set;
    const { exports } = trainer;
    if (d !== this.d) {
      if (this.sampleCount > 0) exports.clearDmers();
      const { occurrences, dmers, weights, table, hashCount, isExact } = this;
      exports.configureDmers(address, occurrences, dmers, weights, table, hashCount, isExact, d);
      this.d = d;
      this.sampleCount = 0;
    }
    // With the same d, the index only grows.
    const first = this.sampleCount;
    const report = this.progress.begin(first < count ? INDEXING_PASSES : 0);
    while (this.sampleCount < count) {
      const { start, end } = samples[this.sampleCount++];
      exports.indexSample(start, end);
      report((this.sampleCount - first) / (count - first));
    }
    this.leastCount = leastCount;
    this.weightCount = exports.weighDmers(Math.max(leastCount, 1));
  }

  /**
   * Selects `size` more bytes, or fewer if the samples run out, in segments of at most `k`: the best one last.
   * It reads the samples about `passes` times.
   */
  select(k: number, size: number, passes: number): Uint8Array[] {
    const { trainer, samples } = this.set;
    const { exports } = trainer;
    const positionCount = samples[this.sampleCount - 1].end;
    const regionLength = Math.max(k * SEGMENTS_PER_REGION, MIN_REGION_LENGTH);
    const regionCount = Math.ceil(positionCount / regionLength);
    const report = this.progress.begin(passes);
    return trainer.withScratch(() => {
      exports.startSelection(trainer.allocate(regionCount * REGION_SIZE), regionLength, positionCount, k);
      const target = trainer.allocate(k);
      const segments: Uint8Array[] = [];
      for (let total = 0, length = k; total < size; total += length) {
        const maxScans = Math.max(Math.ceil((passes * regionCount * length) / size), MIN_SCANS);
        length = exports.takeSegment(target, maxScans, this.leastCount);
        if (length === 0) break;
        report(total / size);
        segments.push(trainer.bytes.slice(target, target + Math.min(length, size - total)));
      }
      return segments.reverse();
    });
  }

  /** Like `select`, but the next selection is made as if this one had not been. */
  preview(k: number, size: number, passes: number): Uint8Array[] {
    const { trainer } = this.set;
    const weights = trainer.bytes.slice(this.weights, this.weights + this.weightCount * WEIGHT_SIZE);
    const segments = this.select(k, size, passes);
    trainer.bytes.set(weights, this.weights);
    return segments;
  }
}

export function totalSize(segments: readonly Uint8Array[]): number {
  return segments.reduce((sum, { length }) => sum + length, 0);
}

export function joinSegments(segments: readonly Uint8Array[]): Uint8Array {
  const content = new Uint8Array(totalSize(segments));
  let offset = 0;
  for (const segment of segments) {
    content.set(segment, offset);
    offset += segment.length;
  }
  return content;
}
