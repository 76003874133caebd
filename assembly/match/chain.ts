// The hash-chain finder: each position links to the previous one with its hash.

import { improve, lengthOf } from "./candidate";
import { hashShift, MatchIndex, slotOf } from "./index";


@inline
function linkOf(index: MatchIndex, position: usize): usize {
  return index.links + (((position + index.ringBias) & ((1 << index.linkLog) - 1)) << 2);
}


@inline
function headOf(index: MatchIndex, position: usize): usize {
  return slotOf(index.heads, load<u64>(position), index.multiplier, hashShift(index.headLog));
}


@inline
export function indexChains(index: MatchIndex, end: usize): void {
  for (let position = index.next; position < end; position++) {
    const head = headOf(index, position);
    store<u32>(linkOf(index, position), load<u32>(head));
    store<u32>(head, position);
  }
  index.next = end;
}

/** Improves on `best` with the entries from `floor` up. Adding `base` to an entry gives its address. */
@inline
export function searchChain(index: MatchIndex, base: usize, floor: usize, position: usize, end: usize, best: u64): u64 {
  // The link of an older position has been overwritten.
  const ringStart = index.next - min<usize>(index.next, 1 << index.linkLog);
  let entry: usize = load<u32>(headOf(index, position));
  for (let attempts = index.attempts; attempts && entry >= floor; attempts--) {
    best = improve(best, position, base + entry, end);
    if (entry < ringStart || position + lengthOf(best) >= end) break;
    entry = load<u32>(linkOf(index, entry));
  }
  return best;
}
