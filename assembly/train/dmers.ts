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
let highestCount: u32 = 0;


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
 * Hashes choose among `hashCount` values. With a `table` of that many 32-bit slots, which must outnumber
 * the positions, each d-mer gets a number of its own (cover). With address 0, the hash is the number,
 * and d-mers may share it (fastcover). The table and `dmerArray` must be cleared.
 */
export function configureDmers(
  sampleBytes: usize,
  occurrenceArray: usize,
  dmerArray: usize,
  weightArray: usize,
  table: usize,
  hashCount: u32,
  length: u32,
): void {
  samples = sampleBytes;
  occurrences = occurrenceArray;
  dmers = dmerArray;
  weights = weightArray;
  slots = table;
  slotCount = hashCount;
  dmerLength = length;
  dmerCount = table ? 1 : hashCount + 1;
  highestCount = 1;
}

/** Clears what indexing wrote to the table and the array of d-mers. */
export function clearDmers(): void {
  memory.fill(dmers, 0, dmerCount * DMER_SIZE);
  if (slots) memory.fill(slots, 0, slotCount << 2);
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

/** The number of the d-mer at `source`, found by linear probing from `slot`. A new d-mer gets the next one. */
@inline
function exactNumber(source: usize, slot: u32): u32 {
  let number: u32;
  while ((number = load<u32>(slots + (slot << 2)))) {
    if (commonLength(source, samples + dmerOf(number).lastEnd - 1, source + dmerLength) == dmerLength) break;
    if (++slot == slotCount) slot = 0;
  }
  if (!number) store<u32>(slots + (slot << 2), (number = dmerCount++));
  return number;
}

function numberDmers(start: u32, end: u32): void {
  const length = dmerLength;
  const range = slotCount;
  let occurrence = changetype<usize>(occurrenceAt(start));
  for (let source = samples + start, last = samples + end; source < last; source++, occurrence += OCCURRENCE_SIZE) {
    store<u64>(occurrence, u64(hashOf(source, length, range) + 1) | (u64(FAR | (FAR << 16)) << 32));
  }
}


@inline
function linkDmers(start: u32, end: u32, isExact: bool): void {
  let highest = highestCount;
  for (let position = start; position < end; position++) {
    const occurrence = occurrenceAt(position);
    if (isExact) occurrence.number = exactNumber(samples + position, occurrence.number - 1);
    const dmer = dmerOf(occurrence.number);
    const lastEnd = dmer.lastEnd;
    const count = dmer.sampleCount + u32(lastEnd <= start);
    dmer.lastEnd = position + 1;
    dmer.sampleCount = count;
    highest = max(highest, count);
    // Without a branch: a far or missing neighbour rewrites this occurrence's own FAR.
    const isNear = bool(u32(position - lastEnd < FAR) & u32(lastEnd != 0));
    const gap = <u16>select(position - lastEnd, FAR, isNear);
    occurrence.gapBefore = gap;
    occurrenceAt(select(lastEnd - 1, position, isNear)).gapAfter = gap;
  }
  highestCount = highest;
}

/** Adds the sample from `start` to `end`, which must follow the last one. */
export function indexSample(start: u32, end: u32): void {
  const dmersEnd = end - min(end - start, dmerLength - 1);
  numberDmers(start, dmersEnd);
  if (slots) linkDmers(start, dmersEnd, true);
  else linkDmers(start, dmersEnd, false);
  memory.fill(changetype<usize>(occurrenceAt(dmersEnd)), 0, (end - dmersEnd) * OCCURRENCE_SIZE);
}

/**
 * Gives each d-mer that is in `leastCount` samples or more its full weight. One that a single sample
 * has says next to nothing about other messages, and only fills room that nothing else wants.
 */
export function weighDmers(leastCount: u32): void {
  const scale = (MAX_WEIGHT - 1) / worth(highestCount + 1);
  for (let number: u32 = 0, end = dmerCount; number < end; number++) {
    const count = dmerOf(number).sampleCount;
    const weight = i32(worth(max<u32>(count, 1)) * scale) + 1;
    store<u16>(weights + number * WEIGHT_SIZE, select(weight, 0, count >= leastCount));
  }
}


@inline
function worth(count: u32): f32 {
  const others = f32(count - 1);
  return sqrt(others * sqrt(others));
}
