// Parses counters: records of one length, each of which is an earlier record with one byte changed. Row numbers, a
// column of rising integers and the ticks of a clock are such.
//
// Many offsets give a counter the same sequences, one literal and one match for each record, so the other parsers pick
// one by chance. What differs is the literal. One record back it is the last digit, and takes over three bits. Ten
// thousand records back it is a digit that stays the same for as long, and a block of such a run has RLE literals,
// which take none. So this parser climbs from the records' length, the period, to the offset of the slowest digit that
// is within reach, and proposes a block for each long run.

import { MAX_BLOCK_SIZE } from "../common/abi";
import { MIN_MATCH_LENGTH } from "../encode/abi";
import { commonEnd } from "../common/bytes";
import { block } from "./sequence";

const MIN_PERIOD: u32 = MIN_MATCH_LENGTH + 1;
const MAX_PERIOD: u32 = 64;
/** No digit has more values than a byte. */
const MAX_RADIX: u32 = 256;
/** A run of fewer records saves less than a block of its own costs. */
const MIN_RUN: u32 = 64;
/** A carry hides a counter for a record or two, so it is looked for at this many places. */
const TRIES: u32 = 3;
/** A block's parse gives up after this many comparisons. That keeps its time linear. */
const MAX_COMPARISONS: i32 = 1 << 16;
/** What the tests of single bytes in one climb count as. */
const CLIMB_COMPARISONS: i32 = 64;

/** Where blocks should end: at the start and the end of each long run, and at the end of the source. */
export const COUNTER_CUTS = memory.data(((2 * MAX_BLOCK_SIZE) / (MIN_RUN * MIN_PERIOD) + 1) * 4, 4);

let comparisonsLeft = 0;

/** The one byte of the `period` at `position` that differs from those `offset` back, or 0 if there is not just one. */
function changedByte(position: usize, offset: u32, period: u32): usize {
  comparisonsLeft--;
  const end = position + period;
  if (end > block().blockEnd || offset > position - block().floor(position)) return 0;
  const changed = commonEnd(position, position - offset, end);
  return changed < end && commonEnd(changed + 1, changed + 1 - offset, end) == end ? changed : 0;
}

/** The length of the records at `position`, or 0 if they do not count. */
function periodAt(position: usize): u32 {
  for (let period = MIN_PERIOD; period <= MAX_PERIOD; period++) {
    const changed = changedByte(position, period, period);
    if (changed && changedByte(position + period, period, period) == changed + period) return period;
  }
  return 0;
}

/** The offset of the slowest digit. That of the next slower one is the first multiple at which another byte differs. */
function climb(position: usize, offset: u32, period: u32): u32 {
  comparisonsLeft -= CLIMB_COMPARISONS;
  const reach = <u32>(position - block().floor(position));
  let digit = changedByte(position, offset, period);
  for (let multiple: u32 = 2; multiple <= MAX_RADIX && <u64>offset * multiple <= reach; multiple++) {
    if (load<u8>(digit) != load<u8>(digit - offset * multiple)) continue;
    const changed = changedByte(position, offset * multiple, period);
    if (!changed) continue;
    digit = changed;
    offset *= multiple;
    multiple = 1;
  }
  return offset;
}

/** Whether the middle of the block, which starts at `start`, holds a counter. */
export function hasCounter(start: usize): bool {
  const middle = start + ((block().blockEnd - start) >> 1);
  for (let position = middle; position < middle + TRIES * 3 * MAX_PERIOD; position += 3 * MAX_PERIOD) {
    const period = periodAt(position);
    // One odd byte among equal records changes two of them as well, but not the two after those.
    const later = position + 2 * period;
    if (changedByte(later, period, period) || changedByte(later + period, period, period)) return true;
  }
  return false;
}

/** Stores sequences and COUNTER_CUTS for the block from `start`. Returns where the last sequence ends, or 0 if it gave up. */
export function parseCounter(start: usize): usize {
  const end = block().blockEnd;
  comparisonsLeft = MAX_COMPARISONS;
  let anchor = start;
  let cuts = COUNTER_CUTS;
  let period: u32 = 0;
  let offset: u32 = 0;
  for (let position = start; position + period < end;) {
    if (comparisonsLeft < 0) return 0;
    if (!changedByte(position, offset, period)) offset = period = periodAt(position);
    if (!period) {
      position++;
      continue;
    }
    offset = climb(position, offset, period);
    const first = changedByte(position, offset, period);
    if (first - position >= <u32>MIN_MATCH_LENGTH) {
      block().append(<u32>(position - anchor), <u32>(first - position), offset);
      anchor = first;
    }

    // Other literals before the first record would spoil the run's block.
    const runStart = anchor == first ? first : first + period;
    let length = period;
    for (position = first; position < end && length == period && load<u8>(position) == load<u8>(first);) {
      length = <u32>(commonEnd(position + 1, position + 1 - offset, end) - position);
      if (length >= MIN_PERIOD) {
        block().append(<u32>(position + 1 - anchor), length - 1, offset);
        anchor = position + length;
      }
      position += length;
    }
    if (position - first < MIN_RUN * period) continue;
    store<u32>(cuts, runStart);
    store<u32>(cuts, anchor, 4);
    cuts += 8;
  }
  store<u32>(cuts, end);
  return anchor;
}
