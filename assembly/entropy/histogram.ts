// Counts of symbols, as arrays of u32.

import { fillWide } from "../common/bytes";

export const BYTE_VALUES: u32 = 256;
/** What a histogram of nothing holds, for functions that take a difference of two. Never written. */
export const NO_COUNTS = memory.data(BYTE_VALUES * 4, 16);

const LANE_SIZE = BYTE_VALUES * 4;
const LANES = memory.data(4 * LANE_SIZE, 64);
/** Below this, clearing and merging the lanes costs more than they save. */
const MIN_LANE_INPUT: u32 = 1024;


@inline
export function countOf(counts: usize, symbol: u32): u32 {
  return load<u32>(counts + (symbol << 2));
}


@inline
export function addCount(counts: usize, symbol: u32): void {
  store<u32>(counts + (symbol << 2), countOf(counts, symbol) + 1);
}

/** One more than the last symbol with a count. There must be one. */
export function countedSymbols(counts: usize, symbolCount: u32): u32 {
  while (symbolCount > 4 && !(load<u64>(counts + (symbolCount << 2) - 8) | load<u64>(counts + (symbolCount << 2) - 16)))
    symbolCount -= 4;
  while (!countOf(counts, symbolCount - 1)) symbolCount--;
  return symbolCount;
}

/** Adds the bytes from `source` to `end` to `counts`. */
export function countBytes(counts: usize, source: usize, end: usize): void {
  if (end - source >= MIN_LANE_INPUT) {
    // With a table for each of four bytes, a run of one value does not wait on its own stores.
    fillWide(LANES, 0, 4 * LANE_SIZE);
    for (const last = end - 4; source <= last; source += 4) {
      let slot = (<u32>load<u8>(source)) << 2;
      store<u32>(slot, load<u32>(slot, LANES) + 1, LANES);
      slot = (<u32>load<u8>(source, 1)) << 2;
      store<u32>(slot, load<u32>(slot, LANES + LANE_SIZE) + 1, LANES + LANE_SIZE);
      slot = (<u32>load<u8>(source, 2)) << 2;
      store<u32>(slot, load<u32>(slot, LANES + 2 * LANE_SIZE) + 1, LANES + 2 * LANE_SIZE);
      slot = (<u32>load<u8>(source, 3)) << 2;
      store<u32>(slot, load<u32>(slot, LANES + 3 * LANE_SIZE) + 1, LANES + 3 * LANE_SIZE);
    }
    // Two counts share each 64-bit addition: none is large enough to carry.
    for (let pair: u32 = 0; pair < LANE_SIZE; pair += 8) {
      const low = load<u64>(pair, LANES) + load<u64>(pair, LANES + LANE_SIZE);
      const high = load<u64>(pair, LANES + 2 * LANE_SIZE) + load<u64>(pair, LANES + 3 * LANE_SIZE);
      store<u64>(counts + pair, load<u64>(counts + pair) + low + high);
    }
  }
  for (; source < end; source++) addCount(counts, load<u8>(source));
}
