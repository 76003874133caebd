// Brings into the cache what the next searches of a tree or of stamps will read. Rows have a way of their own.
//
// Wasm has no prefetch, only loads whose values are dropped. A load that misses stops the processor a few hundred
// instructions later, which is one search of the optimal parser. So the loads for many positions go in a loop that does
// nothing else, where their misses overlap. The lazy parser is quick enough to overlap them by itself.

import { TREE_FINDER } from "../encode/abi";
import { ownIndex, shortSlot, slotOf } from "./match-index";
import { span } from "./span";
import { LONG_HASH_SIZE, shortStampSlot, stampSlot } from "./stamp-finder";

const FETCHED_POSITIONS: u32 = 24;
const MAX_CACHED_LOG: u32 = 15;

/** Whether the index is too large to stay in the cache anyway. */
@inline
export function isWorthFetching(): bool {
  return ownIndex().headLog > MAX_CACHED_LOG;
}

function fetchFrom(position: usize): void {
  const index = ownIndex();
  span().fetchedEnd = position + FETCHED_POSITIONS;
  do {
    const word = load<u64>(position);
    if (index.finder == <u32>TREE_FINDER) {
      load<u32>(slotOf(index.heads, word, index.multiplier, index.headShift));
    } else {
      load<u32>(shortStampSlot(index, word));
      load<u32>(stampSlot(index, false, LONG_HASH_SIZE, position, word));
    }
    if (index.shorts) load<u32>(shortSlot(index, position));
  } while (++position < span().fetchedEnd);
}

/** Comes before a search at `position`. */
@inline
export function prefetch(position: usize): void {
  if (position >= span().fetchedEnd && isWorthFetching()) fetchFrom(position);
}
