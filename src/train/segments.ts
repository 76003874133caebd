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
/** What indexing costs, in the unit of `Selection.passes`. */
export const INDEXING_PASSES = 2;

export interface Selection {
  readonly k: number;
  /** The bytes to select. */
  readonly size: number;
  /** About how many times the samples may be read. */
  readonly passes: number;
  /** Leaves out the strings that fewer samples have. */
  readonly leastCount?: number;
}

/** The d-mers of the first samples of a set. A trainer has one such index at a time. */
export class DmerIndex {
  private d = 0;
  private sampleCount = 0;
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
    const isExact = f === undefined;
    // Far more hashes than positions would only take memory.
    this.hashCount = isExact ? Math.ceil(size / MAX_TABLE_LOAD) : 2 ** Math.min(f, ceilLog2(size) + 2, MAX_HASH_LOG);
    const dmerCount = (isExact ? size : this.hashCount) + 1;
    this.occurrences = trainer.allocate(size * OCCURRENCE_SIZE);
    this.weights = trainer.allocate(dmerCount * WEIGHT_SIZE);
    this.dmers = trainer.allocateCleared(dmerCount * DMER_SIZE);
    this.table = isExact ? trainer.allocateCleared(this.hashCount * SLOT_SIZE) : 0;
  }

  /** Makes this the index of the first `count` samples for `d`. With the same `d` as before, it only adds to it. */
  cover(d: number, count: number): void {
    const { trainer, address, samples } = this.set;
    const { exports } = trainer;
    const report = this.progress.begin(INDEXING_PASSES);
    if (d !== this.d) {
      if (this.sampleCount > 0) exports.clearDmers();
      exports.configureDmers(address, this.occurrences, this.dmers, this.weights, this.table, this.hashCount, d);
      this.d = d;
      this.sampleCount = 0;
    }
    while (this.sampleCount < count) {
      const { start, end } = samples[this.sampleCount++];
      exports.indexSample(start, end);
      report(this.sampleCount / count);
    }
  }

  /** Segments of at most `k` bytes, the best one last. There are fewer bytes than asked for if the samples run out. */
  select({ k, size, passes, leastCount = 0 }: Selection): Uint8Array[] {
    const { trainer, samples } = this.set;
    const { exports } = trainer;
    const positionCount = samples[this.sampleCount - 1].end;
    const regionLength = Math.max(k * SEGMENTS_PER_REGION, MIN_REGION_LENGTH);
    const regionCount = Math.ceil(positionCount / regionLength);
    const report = this.progress.begin(passes);
    return trainer.withScratch(() => {
      exports.weighDmers(Math.max(leastCount, 1));
      exports.startSelection(trainer.allocate(regionCount * REGION_SIZE), regionLength, positionCount, k);
      const target = trainer.allocate(k);
      const segments: Uint8Array[] = [];
      for (let total = 0, length = k; total < size; total += length) {
        const maxScans = Math.max(Math.ceil((passes * regionCount * length) / size), MIN_SCANS);
        length = exports.takeSegment(target, maxScans, leastCount);
        if (length === 0) break;
        report(total / size);
        segments.push(trainer.bytes.slice(target, target + Math.min(length, size - total)));
      }
      return segments.reverse();
    });
  }
}

export function joinSegments(segments: readonly Uint8Array[]): Uint8Array {
  const content = new Uint8Array(segments.reduce((sum, { length }) => sum + length, 0));
  let offset = 0;
  for (const segment of segments) {
    content.set(segment, offset);
    offset += segment.length;
  }
  return content;
}
