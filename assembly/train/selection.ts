// Chooses a dictionary's segments greedily, after Liao, Petri, Moffat and Wirth, "Effective Construction
// of Relative Lempel-Ziv Dictionaries". A segment scores the weights of its distinct d-mers, and
// those of a chosen segment weigh nothing from then on.
//
// The samples are cut into regions. Scores only fall, so a region's last best score bounds its next, and
// a heap of the bounds tells which regions are worth another scan. The scans for one segment are limited.

import { OCCURRENCE_SIZE, REGION_SIZE, WEIGHT_SIZE } from "./abi";
import { dmerLength, dmerOf, Occurrence, occurrenceAt, samples, weights } from "./dmers";

/** Above any score. The bits below it scatter the first scans over the samples. */
const UNSCANNED: u32 = 1 << 31;
const SCATTER_MULTIPLIER: u32 = 0x9e3779b1;
/** The ends of a segment are cut where they weigh less than this share of its average. */
const EDGE_PRICE: f32 = 0.1;

/** A region is a 64-bit word: its bound above its first position. The greatest comes first. */
let heap: usize = 0;
let regionCount: u32 = 0;
let regionLength: u32 = 0;
let positionCount: u32 = 0;
/** The d-mers in a segment. */
let span: u32 = 0;
/** Where the best segment of the last scan starts. */
let foundStart: u32 = 0;


@inline
function regionAt(index: u32): u64 {
  return load<u64>(heap + index * REGION_SIZE);
}

function siftDown(index: u32, region: u64): void {
  for (let child = index * 2 + 1; child < regionCount; child = index * 2 + 1) {
    child += u32(child + 1 < regionCount && regionAt(child + 1) > regionAt(child));
    if (regionAt(child) < region) break;
    store<u64>(heap + index * REGION_SIZE, regionAt(child));
    index = child;
  }
  store<u64>(heap + index * REGION_SIZE, region);
}

/** Starts on the first `size` positions, for segments of `k` bytes. `regions` has room for one each `length`. */
export function startSelection(regions: usize, length: u32, size: u32, k: u32): void {
  heap = regions;
  regionLength = length;
  regionCount = (size + length - 1) / length;
  positionCount = size;
  span = min(k - dmerLength + 1, size);
  for (let index = <i32>regionCount - 1; index >= 0; index--) {
    siftDown(index, (u64(UNSCANNED | ((<u32>index * SCATTER_MULTIPLIER) >> 1)) << 32) | u64(<u32>index * length));
  }
}


@inline
function weightAt(table: usize, occurrence: usize): u32 {
  return load<u16>(table + changetype<Occurrence>(occurrence).number * WEIGHT_SIZE);
}

/** The best score of the segments that start in the region at `start`. Sets `foundStart`. */
function scanRegion(start: u32): u32 {
  const table = weights;
  const width = span;
  start = min(start, positionCount - width);
  const first = changetype<usize>(occurrenceAt(start));
  const end = changetype<usize>(occurrenceAt(min(start + regionLength + width - 1, positionCount)));

  let score: u32 = 0;
  let head = first;
  for (let count: u32 = 0; count < width; count++, head += OCCURRENCE_SIZE) {
    score += weightAt(table, head) & -u32(changetype<Occurrence>(head).gapBefore >= count);
  }
  let best = score;
  let bestTail = first;
  const others = width - 1;
  for (let tail = first; head < end; head += OCCURRENCE_SIZE) {
    score -= weightAt(table, tail) & -u32(changetype<Occurrence>(tail).gapAfter >= others);
    score += weightAt(table, head) & -u32(changetype<Occurrence>(head).gapBefore >= others);
    tail += OCCURRENCE_SIZE;
    if (score <= best) continue;
    best = score;
    bestTail = tail;
  }
  foundStart = start + <u32>(bestTail - first) / OCCURRENCE_SIZE;
  return best;
}

/** How many of `count` d-mers from `edge`, in steps of `step`, are best left out if each must weigh over `price`. */
function trimmedCount(edge: u32, step: i32, count: u32, price: i32): u32 {
  let trimmed: u32 = 0;
  for (let index: u32 = 0, gain = 0, bestGain = 0; index < count; index++, edge += step) {
    gain += price - weightAt(weights, changetype<usize>(occurrenceAt(edge)));
    if (gain < bestGain) continue;
    bestGain = gain;
    trimmed = index + 1;
  }
  return trimmed;
}

/** Copies the bytes of the d-mers from `start` to `end` that are in `leastCount` samples, and returns their size. */
function coverDmers(target: usize, start: u32, end: u32, leastCount: u32): u32 {
  let size: u32 = 0;
  for (let position = start, copied = start; position < end; position++) {
    const number = occurrenceAt(position).number;
    store<u16>(weights + number * WEIGHT_SIZE, 0);
    if (dmerOf(number).sampleCount < leastCount) continue;
    for (copied = max(copied, position); copied < position + dmerLength; copied++) {
      store<u8>(target + size++, load<u8>(samples + copied));
    }
  }
  return size;
}

/**
 * Copies to `target` the best segment found in `maxScans` scans, without what fewer than `leastCount`
 * samples have. Returns its size, or 0 when no d-mer has any weight left.
 */
export function takeSegment(target: usize, maxScans: u32, leastCount: u32): u32 {
  let best: u32 = 0;
  let start: u32 = 0;
  for (let scans: u32 = 0; u32(regionAt(0) >> 32) > best && (scans < maxScans || !best); scans++) {
    const regionStart = u32(regionAt(0));
    const score = scanRegion(regionStart);
    siftDown(0, (u64(score) << 32) | u64(regionStart));
    if (score <= best) continue;
    best = score;
    start = foundStart;
  }
  if (!best) return 0;

  const price = i32(f32(best / span) * EDGE_PRICE);
  let end = start + span;
  start += trimmedCount(start, 1, span - 1, price);
  end -= trimmedCount(end - 1, -1, end - start - 1, price);
  return coverDmers(target, start, end, leastCount);
}
