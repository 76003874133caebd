// Numbers the d-mers of the samples, their strings of d bytes, and weighs each by how many samples have it.
// Positions count from the first sample's start. Number 0 stands where a d-mer would pass its sample's end.

import { commonLength } from "../common/bytes";
import { DMER_SIZE, MAX_SEGMENT_SIZE, OCCURRENCE_SIZE, WEIGHT_SIZE } from "./abi";

/** The d-mer at one position. */
@unmanaged
export class Occurrence {
  number: u32;
  // The distances to its neighbouring occurrences, less one, as far as a segment can reach.
  gapBefore: u16;
  gapAfter: u16;
}


@unmanaged
export class Dmer {
  /** One more than its last position so far. */
  lastEnd: u32;
  sampleCount: u32;
}

export const HASH_MULTIPLIER: u64 = 0x9e3779b97f4a7c15;
/** Keeps the sum over a segment below 2^31. */
const MAX_WEIGHT: f32 = 32767;
const FAR: u32 = MAX_SEGMENT_SIZE;

export let samples: usize = 0;
export let occurrences: usize = 0;
export let weights: usize = 0;
export let dmerLength: u32 = 0;
let dmers: usize = 0;
/** One more than the greatest number. */
let dmerCount: u32 = 0;
let slots: usize = 0;
let slotCount: u32 = 0;
let isExact = false;
/** The samples so far. */
let indexedCount: u32 = 0;


@inline
export function occurrenceAt(position: u32): Occurrence {
  if (offsetof<Occurrence>() != <usize>OCCURRENCE_SIZE) ERROR("OCCURRENCE_SIZE is wrong");
  return changetype<Occurrence>(occurrences + position * OCCURRENCE_SIZE);
}


@inline
export function dmerOf(number: u32): Dmer {
  if (offsetof<Dmer>() != <usize>DMER_SIZE) ERROR("DMER_SIZE is wrong");
  return changetype<Dmer>(dmers + number * DMER_SIZE);
}

/**
 * `table` has `tableSize` 32-bit slots, which give the number for a hash. If numbers are `exact` (cover),
 * it must have more slots than there are positions. If not (fastcover), d-mers with one hash share a number.
 * The table and `dmerArray` must be cleared.
 */
export function configureDmers(
  sampleBytes: usize,
  occurrenceArray: usize,
  dmerArray: usize,
  weightArray: usize,
  table: usize,
  tableSize: u32,
  exact: bool,
  length: u32,
): void {
  samples = sampleBytes;
  occurrences = occurrenceArray;
  dmers = dmerArray;
  weights = weightArray;
  slots = table;
  slotCount = tableSize;
  isExact = exact;
  dmerLength = length;
  dmerCount = 1;
  indexedCount = 0;
}

/** Clears what indexing wrote to the table and the array of d-mers. */
export function clearDmers(): void {
  memory.fill(dmers, 0, dmerCount * DMER_SIZE);
  memory.fill(slots, 0, slotCount << 2);
}

/** A hash, below `range`, of the `length` bytes at `source`. Reads 8 bytes at least. */
@inline
function hashOf(source: usize, length: u32, range: u32): u32 {
  let hash: u64 = 0;
  for (; length > 8; length -= 8, source += 8) hash = rotl<u64>((hash ^ load<u64>(source)) * HASH_MULTIPLIER, 32);
  hash = (hash ^ (load<u64>(source) << u64(64 - length * 8))) * HASH_MULTIPLIER;
  // A short d-mer is in the high bytes, where one product mixes it too little.
  hash = rotl<u64>(hash, 32) * HASH_MULTIPLIER;
  return u32(((hash >> 32) * u64(range)) >> 32);
}

/** Leaves each position's hash in place of its number. A loop of its own keeps these sums off the path of cache misses. */
function hashDmers(start: u32, end: u32): void {
  const length = dmerLength;
  const range = slotCount;
  let occurrence = changetype<usize>(occurrenceAt(start));
  for (let source = samples + start, last = samples + end; source < last; source++, occurrence += OCCURRENCE_SIZE) {
    store<u64>(occurrence, u64(hashOf(source, length, range)) | (u64(FAR | (FAR << 16)) << 32));
  }
}

/** The slot of the d-mer at `position`, or the free one that it should get, by linear probing from `slot`. */
@inline
function exactSlot(position: u32, slot: u32): u32 {
  const source = samples + position;
  for (let number: u32; (number = load<u32>(slots + (slot << 2))); slot = select(0, slot + 1, slot + 1 == slotCount)) {
    if (commonLength(source, samples + dmerOf(number).lastEnd - 1, source + dmerLength) == dmerLength) break;
  }
  return slot;
}

/** Numbers go by first appearance, so those of a common string are neighbours, and share cache lines. */
@inline
function numberDmers(start: u32, end: u32, exact: bool): void {
  let nextNumber = dmerCount;
  for (let position = start; position < end; position++) {
    const occurrence = occurrenceAt(position);
    const slot = slots + ((exact ? exactSlot(position, occurrence.number) : occurrence.number) << 2);
    const known = load<u32>(slot);
    const number = known | (nextNumber & -u32(!known));
    nextNumber += u32(!known);
    store<u32>(slot, number);
    occurrence.number = number;
    // Probing compares with a d-mer's last position, so that must not wait for the next loop.
    if (exact) linkDmer(position, start);
  }
  dmerCount = nextNumber;
}

/** Counts the d-mer at `position`, in the sample that begins at `start`, and links it to its last occurrence. */
@inline
function linkDmer(position: u32, start: u32): void {
  const occurrence = occurrenceAt(position);
  const dmer = dmerOf(occurrence.number);
  const lastEnd = dmer.lastEnd;
  dmer.lastEnd = position + 1;
  dmer.sampleCount += u32(lastEnd <= start);
  // Without a branch: a far or missing neighbour rewrites this occurrence's own FAR.
  const nearMask = -(u32(position - lastEnd < FAR) & u32(lastEnd != 0));
  const gap = <u16>((position - lastEnd) | ~nearMask);
  occurrence.gapBefore = gap;
  occurrenceAt(position - ((position - lastEnd + 1) & nearMask)).gapAfter = gap;
}

/** Adds the sample from `start` to `end`, which must follow the last one. */
export function indexSample(start: u32, end: u32): void {
  const dmersEnd = end - min(end - start, dmerLength - 1);
  hashDmers(start, dmersEnd);
  if (isExact) {
    numberDmers(start, dmersEnd, true);
  } else {
    numberDmers(start, dmersEnd, false);
    for (let position = start; position < dmersEnd; position++) linkDmer(position, start);
  }
  memory.fill(changetype<usize>(occurrenceAt(dmersEnd)), 0, (end - dmersEnd) * OCCURRENCE_SIZE);
  indexedCount++;
}

/**
 * Gives each d-mer that is in `leastCount` samples or more its full weight. One that a single sample
 * has says next to nothing about other messages, and only fills room that nothing else wants.
 * Returns the number of weights.
 */
export function weighDmers(leastCount: u32): u32 {
  const scale = (MAX_WEIGHT - 1) / worth(indexedCount + 1);
  for (let number: u32 = 0, end = dmerCount; number < end; number++) {
    const count = dmerOf(number).sampleCount;
    const weight = i32(worth(max<u32>(count, 1)) * scale) + 1;
    store<u16>(weights + number * WEIGHT_SIZE, select(weight, 0, count >= leastCount));
  }
  return dmerCount;
}

/** The other samples that have it, to the power of 3/4: matches within a sample also serve the commonest strings. */
@inline
function worth(count: u32): f32 {
  const others = f32(count - 1);
  return sqrt(others * sqrt(others));
}
