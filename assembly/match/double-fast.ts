// The double-fast strategy: a table of 8-byte hashes finds long matches, and a second one short matches.

import { commonLength } from "../common/bytes";
import { REPEAT_CODES } from "../common/format";
import { HASH_READ_SIZE, hashShift, MatchIndex, slotOf, wideSlotOf } from "./index";
import { commonLengthBefore, parser, repeatsAt } from "./sequence";

/** The stride grows by one for each 2^8 bytes without a match, to pass quickly over noise. */
const STRIDE_GROWTH_LOG: u32 = 8;

export function indexDoubleFast(index: MatchIndex, end: usize): void {
  for (let position = index.next; position < end; position++) {
    const word = load<u64>(position);
    store<u32>(wideSlotOf(index.heads, word, hashShift(index.headLog)), position);
    store<u32>(slotOf(index.links, word, index.multiplier, hashShift(index.linkLog)), position);
  }
}

/** Records `position` under the 8-byte hash, and returns the candidate that it replaces. */
@inline
function exchangeLong(table: usize, shift: u64, position: usize, withDictionary: bool): usize {
  const word = load<u64>(position);
  const slot = wideSlotOf(table, word, shift);
  const candidate: usize = load<u32>(slot);
  store<u32>(slot, position);
  if (!withDictionary) return candidate;
  const dictionary = parser().dictionary;
  const distance = load<u32>(wideSlotOf(dictionary.heads, word, hashShift(dictionary.headLog)));
  return select(candidate, parser().historyStart + distance, load<u64>(candidate) == word && candidate != 0);
}

/** The same for the short hash. */
@inline
function exchangeShort(table: usize, multiplier: u64, shift: u64, position: usize, withDictionary: bool): usize {
  const word = load<u64>(position);
  const slot = slotOf(table, word, multiplier, shift);
  const candidate: usize = load<u32>(slot);
  store<u32>(slot, position);
  if (!withDictionary) return candidate;
  const dictionary = parser().dictionary;
  const distance = load<u32>(slotOf(dictionary.links, word, multiplier, hashShift(dictionary.linkLog)));
  return select(candidate, parser().historyStart + distance, load<u32>(candidate) == <u32>word && candidate != 0);
}


@inline
function parse(index: MatchIndex, start: usize, end: usize, withDictionary: bool): usize {
  const longTable = index.heads;
  const longShift = hashShift(index.headLog);
  const shortTable = index.links;
  const shortShift = hashShift(index.linkLog);
  const multiplier = index.multiplier;
  const floor = parser().floor(end);
  // A round may look one position ahead, and records the one after that.
  const limit = end - HASH_READ_SIZE - 2;
  let repeat = parser().first;
  let anchor = start;
  let position = start;

  while (position < limit) {
    const word = load<u64>(position);
    let match = exchangeLong(longTable, longShift, position, withDictionary);
    const shortMatch = exchangeShort(shortTable, multiplier, shortShift, position, withDictionary);
    const inside = position + 2;

    let length: u32;
    if (repeatsAt(position + 1, repeat)) {
      position++;
      length = 4 + commonLength(position + 4, position + 4 - repeat, end);
      parser().store(<u32>(position - anchor), length, 1);
    } else {
      // A candidate is readable even when it is none or stale, so the rarer test comes last.
      if (load<u64>(match) == word && match >= floor) {
        length = 8 + commonLength(position + 8, match + 8, end);
      } else if (load<u32>(shortMatch) == <u32>word && shortMatch >= floor) {
        // A long match one byte on is often the better one.
        const nextMatch = exchangeLong(longTable, longShift, position + 1, withDictionary);
        match = shortMatch;
        length = 4 + commonLength(position + 4, match + 4, end);
        if (load<u64>(nextMatch) == load<u64>(position, 1) && nextMatch >= floor) {
          const nextLength: u32 = 8 + commonLength(position + 9, nextMatch + 8, end);
          if (nextLength > length) {
            position++;
            match = nextMatch;
            length = nextLength;
          }
        }
      } else {
        position += 1 + ((position - anchor) >> STRIDE_GROWTH_LOG);
        continue;
      }
      const back = commonLengthBefore(position, match, <u32>min(position - anchor, match - floor));
      parser().second = repeat;
      repeat = <u32>(position - match);
      position -= back;
      length += back;
      parser().store(<u32>(position - anchor), length, repeat + REPEAT_CODES);
    }
    anchor = position += length;
    if (position >= limit) break;

    store<u32>(wideSlotOf(longTable, load<u64>(inside), longShift), inside);
    store<u32>(slotOf(shortTable, load<u64>(inside), multiplier, shortShift), inside);
    store<u32>(wideSlotOf(longTable, load<u64>(position - 2), longShift), position - 2);
    store<u32>(slotOf(shortTable, load<u64>(position - 1), multiplier, shortShift), position - 1);

    // With no literals before it, repeat code 1 means the second offset.
    while (repeatsAt(position, parser().second) && position < limit) {
      const offset = parser().second;
      parser().second = repeat;
      repeat = offset;
      length = 4 + commonLength(position + 4, position + 4 - offset, end);
      store<u32>(wideSlotOf(longTable, load<u64>(position), longShift), position);
      store<u32>(slotOf(shortTable, load<u64>(position), multiplier, shortShift), position);
      parser().store(0, length, 1);
      anchor = position += length;
    }
  }
  parser().first = repeat;
  parser().third = 0;
  return anchor;
}

/** Stores sequences for the bytes from `start` to `end`, and returns where the last one ends. */
export function parseDoubleFast(index: MatchIndex, start: usize, end: usize): usize {
  return parse(index, start, end, false);
}

export function parseDoubleFastWithDictionary(index: MatchIndex, start: usize, end: usize): usize {
  return parse(index, start, end, true);
}
