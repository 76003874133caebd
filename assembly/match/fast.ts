// The fast strategy: one hash table, and the first match found is taken.

import { commonLength } from "../common/bytes";
import { REPEAT_CODES } from "../common/format";
import { HASH_READ_SIZE, hashShift, MatchIndex, slotOf } from "./index";
import { commonLengthBefore, parser, repeatsAt } from "./sequence";

/** The stride grows by one for each 2^7 bytes without a match, to pass quickly over noise. */
const STRIDE_GROWTH_LOG: u32 = 7;

export function indexFast(index: MatchIndex, end: usize): void {
  for (let position = index.next; position < end; position++) {
    store<u32>(slotOf(index.heads, load<u64>(position), index.multiplier, hashShift(index.headLog)), position);
  }
}

/** `candidate` if its first 4 bytes match, and else the dictionary's candidate. */
@inline
function orFromDictionary(candidate: usize, word: u64, multiplier: u64): usize {
  const dictionary = parser().dictionary;
  const distance = load<u32>(slotOf(dictionary.heads, word, multiplier, hashShift(dictionary.headLog)));
  return select(candidate, parser().historyStart + distance, load<u32>(candidate) == <u32>word && candidate != 0);
}


@inline
function parse(index: MatchIndex, start: usize, end: usize, stride: u32, withDictionary: bool): usize {
  const table = index.heads;
  const multiplier = index.multiplier;
  const shift = hashShift(index.headLog);
  const floor = parser().floor(end);
  // Each round looks at two positions, and for a repeat at a third.
  const limit = end - HASH_READ_SIZE - 2;
  let repeat = parser().first;
  let anchor = start;
  let position = start;

  while (position < limit) {
    const word = load<u64>(position);
    let slot = slotOf(table, word, multiplier, shift);
    let match: usize = load<u32>(slot);
    store<u32>(slot, position);
    const nextWord = load<u64>(position, 1);
    slot = slotOf(table, nextWord, multiplier, shift);
    let nextMatch: usize = load<u32>(slot);
    store<u32>(slot, position + 1);
    if (withDictionary) {
      match = orFromDictionary(match, word, multiplier);
      nextMatch = orFromDictionary(nextMatch, nextWord, multiplier);
    }

    let length: u32;
    if (repeatsAt(position + 2, repeat)) {
      length = 4 + commonLength(position + 6, position + 6 - repeat, end);
      const back = u32(load<u8>(position + 1) == load<u8>(position + 1 - repeat));
      position += 2 - back;
      length += back;
      parser().store(<u32>(position - anchor), length, 1);
    } else {
      // A candidate is readable even when it is none or stale, so the rarer test comes last.
      if (load<u32>(match) != <u32>word || match < floor) {
        if (load<u32>(nextMatch) != <u32>nextWord || nextMatch < floor) {
          position += stride + ((position - anchor) >> STRIDE_GROWTH_LOG);
          continue;
        }
        position++;
        match = nextMatch;
      }
      const back = commonLengthBefore(position, match, <u32>min(position - anchor, match - floor));
      length = 4 + commonLength(position + 4, match + 4, end) + back;
      parser().second = repeat;
      repeat = <u32>(position - match);
      store<u32>(slotOf(table, load<u64>(position, 2), multiplier, shift), position + 2);
      position -= back;
      parser().store(<u32>(position - anchor), length, repeat + REPEAT_CODES);
    }
    anchor = position += length;
    if (position >= limit) break;
    store<u32>(slotOf(table, load<u64>(position - 2), multiplier, shift), position - 2);

    // With no literals before it, repeat code 1 means the second offset.
    while (repeatsAt(position, parser().second) && position < limit) {
      const offset = parser().second;
      parser().second = repeat;
      repeat = offset;
      length = 4 + commonLength(position + 4, position + 4 - offset, end);
      store<u32>(slotOf(table, load<u64>(position), multiplier, shift), position);
      parser().store(0, length, 1);
      anchor = position += length;
    }
  }
  parser().first = repeat;
  parser().third = 0;
  return anchor;
}

/** Stores sequences for the bytes from `start` to `end`, and returns where the last one ends. */
export function parseFast(index: MatchIndex, start: usize, end: usize, stride: u32): usize {
  return parse(index, start, end, stride, false);
}

export function parseFastWithDictionary(index: MatchIndex, start: usize, end: usize, stride: u32): usize {
  return parse(index, start, end, stride, true);
}
