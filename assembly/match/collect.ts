// Collects the matches at a position for the optimal parser, from all the finders that the encoder has: the table
// of short matches, then the tree, the rows or the stamps, then the long-distance matches.
//
// The table of short matches, which libzstd calls hash3, holds the newest position for each hash of `minMatch` bytes.
// So short a match pays only when it is near, so one entry is enough.

import { LONG_MATCH_SIZE, ROW_FINDER, TREE_FINDER } from "../encode/abi";
import { commonLength } from "../common/bytes";
import { REPEAT_CODES } from "../common/format";
import { indexLazily } from "./lazy";
import { LONG_MATCHES, LongMatch } from "./long-distance";
import { dictionaryIndex, MatchIndex, ownIndex, shortSlot } from "./match-index";
import { addMatch, clearMatches } from "./match-list";
import { collectRow, forgetRow, indexRows } from "./row";
import { block } from "./sequence";
import { prefetch } from "./prefetch";
import { span } from "./span";
import { clearStamps, exchange, stampOf } from "./stamp";
import {
  deepSuggestion,
  indexShorterStamps,
  isStampable,
  LONG_HASH_SIZE,
  LONGER_HASH_SIZE,
  LONGEST_HASH_SIZE,
  shortStampSlot,
  stampSlot,
  suggestedLength,
} from "./stamp-finder";
import { forgetTree, searchTree } from "./tree";

/** A short match further back than this costs more than its literals. */
const MAX_SHORT_OFFSET: u32 = 1 << 18;

/** The first long match that does not end before the last position. */
let nextLongMatch: usize = 0;
/** The first position that is not in the table of short matches yet. */
let nextShort: usize = 0;

export function indexShorts(index: MatchIndex, end: usize): void {
  for (let position = end - min<usize>(end - index.next, MAX_SHORT_OFFSET); position < end; position++) {
    store<u32>(shortSlot(index, position), position);
  }
}


@inline
function collectShort(index: MatchIndex, position: usize, bestLength: u32): u32 {
  for (let earlier = max(nextShort, position - span().recordedEnds); earlier < position; earlier++)
    store<u32>(shortSlot(index, earlier), earlier);
  nextShort = position;
  const candidate: usize = load<u32>(shortSlot(index, position));
  if (candidate < block().floor(position) || position - candidate > MAX_SHORT_OFFSET) return bestLength;
  const length = commonLength(position, candidate, block().blockEnd);
  addMatch(length, <u32>(position - candidate) + REPEAT_CODES, length > bestLength);
  return max(length, bestLength);
}

/** Adds the match with an offset that a stamp suggests, if it is longer than `bestLength`. Returns the longer length. */
function collectSuggestion(position: usize, offset: u32, bestLength: u32): u32 {
  const length = suggestedLength(position, offset);
  addMatch(length, offset + REPEAT_CODES, length > bestLength);
  return max(length, bestLength);
}


@inline
function collectIndex(
  index: MatchIndex,
  isOwn: bool,
  base: usize,
  floor: usize,
  position: usize,
  bestLength: u32,
): u32 {
  bestLength = collectRow(index, base, floor, position, bestLength, isOwn);
  if (!index.isDeep || !isStampable(position)) return bestLength;
  bestLength = collectSuggestion(position, deepSuggestion(index, isOwn, LONG_HASH_SIZE, position), bestLength);
  return collectSuggestion(position, deepSuggestion(index, isOwn, LONGER_HASH_SIZE, position), bestLength);
}

function collectDictionaryRows(position: usize, bestLength: u32): u32 {
  return collectIndex(dictionaryIndex(), false, block().historyStart, 1, position, bestLength);
}

function collectRows(position: usize, bestLength: u32): u32 {
  const index = ownIndex();
  indexRows(index, max(index.next, position - span().recordedEnds), position, index.isDeep);
  index.next = position + 1;
  bestLength = collectIndex(index, true, 0, block().floor(position), position, bestLength);
  return block().hasDictionary ? collectDictionaryRows(position, bestLength) : bestLength;
}

function collectStamps(position: usize, bestLength: u32): u32 {
  if (position + LONGEST_HASH_SIZE > block().blockEnd) return bestLength;
  const index = ownIndex();
  index.next = max(index.next, position - span().recordedEnds);
  if (position - index.next < LONG_HASH_SIZE) indexShorterStamps(index, false, index.next, position);
  else indexLazily(index, position);
  index.next = position + 1;
  prefetch(position);

  // A longer hash can be known only if the one before it is.
  const word = load<u64>(position);
  const stamp = stampOf(position, word);
  const short = exchange(shortStampSlot(index, word), stamp);
  const long = exchange(stampSlot(index, false, LONG_HASH_SIZE, position, word), stamp);
  if (short <= span().reach) bestLength = collectSuggestion(position, short, bestLength);
  if (long > span().reach) return bestLength;
  const longer = exchange(stampSlot(index, false, LONGER_HASH_SIZE, position, word), stamp);
  if (long != short) bestLength = collectSuggestion(position, long, bestLength);
  if (longer > span().reach) return bestLength;
  const longest = exchange(stampSlot(index, false, LONGEST_HASH_SIZE, position, word), stamp);
  if (longer != long) bestLength = collectSuggestion(position, longer, bestLength);
  return longest == longer ? bestLength : collectSuggestion(position, longest, bestLength);
}

/** Comes before the first `collectMatches` of a pass over the block. */
export function startCollecting(): void {
  nextLongMatch = LONG_MATCHES;
  nextShort = ownIndex().next;
}

/**
 * Fills MATCHES with those at `position` that are longer than `bestLength`, which is at least 2. Returns the longest
 * length, or else `bestLength`. Positions must rise from call to call.
 */
export function collectMatches(position: usize, bestLength: u32): u32 {
  const index = ownIndex();
  clearMatches();
  if (index.shorts && bestLength < index.shortLength) bestLength = collectShort(index, position, bestLength);
  if (index.finder == <u32>TREE_FINDER) bestLength = searchTree(position, bestLength);
  else if (index.finder == <u32>ROW_FINDER) bestLength = collectRows(position, bestLength);
  else bestLength = collectStamps(position, bestLength);

  while (changetype<LongMatch>(nextLongMatch).end <= position) nextLongMatch += LONG_MATCH_SIZE;
  const long = changetype<LongMatch>(nextLongMatch);
  if (long.start > position || long.end - position <= bestLength) return bestLength;
  addMatch(<u32>(long.end - position), long.offset + REPEAT_CODES);
  return <u32>(long.end - position);
}

/** Empties an index that holds only positions from `start` to `end`. */
export function forgetPositions(index: MatchIndex, start: usize, end: usize): void {
  for (let position = start; position < end; position++) {
    if (index.finder == <u32>ROW_FINDER) forgetRow(index, position);
    else forgetTree(index, position);
    if (index.shorts) store<u32>(shortSlot(index, position), 0);
  }
  if (index.finder == <u32>ROW_FINDER && index.isDeep) clearStamps(index.links, index.linkLog, start);
  index.next = start;
}
