// Parses a block into sequences with the encoder's strategy.

import { MAX_BLOCK_SIZE } from "../common/abi";
import {
  DOUBLE_FAST,
  FAST,
  GREEDY,
  LAZY2,
  LONG_MATCH_SIZE,
  ROW_FINDER,
  SEQUENCE_SIZE,
  SINGLE_FINDER,
  TREE_OPTIMAL,
} from "../encode/abi";
import { SEQUENCES } from "../encode/buffers";
import { Encoder } from "../encode/context";
import { parseDoubleFast } from "./double-fast";
import { estimateLiteralCost, isWordy } from "./estimates";
import { parseFast } from "./fast";
import { copyIndex, dictionaryIndex, MatchIndex, ownIndex } from "./match-index";
import { span, startSpan } from "./span";
import { parseLazy } from "./lazy";
import { findLongMatches, LONG_MATCHES, LongMatch } from "./long-distance";
import { listLongMatches } from "./long-list";
import { parseOptimal } from "./optimal";
import { block, Sequence } from "./sequence";

function startBlock(encoder: Encoder, start: usize, size: u32, maxDistance: u32, dictionary: MatchIndex): void {
  const state = block();
  state.next = SEQUENCES;
  state.historyStart = encoder.historyStart;
  state.blockEnd = start + size;
  state.maxDistance = maxDistance;
  state.hasDictionary = changetype<usize>(dictionary) != 0;
  if (state.hasDictionary) copyIndex(dictionaryIndex(), dictionary);
  state.loadRepeats(encoder.entropy, <u32>(start - state.floor(start)));
}

/** Parses the bytes between two long matches, with any strategy but the optimal ones. Returns the last sequence's end. */
function parseSpan(encoder: Encoder, start: usize, end: usize): usize {
  startSpan(start, end);
  if (encoder.strategy == <u32>FAST) parseFast(max<u32>(encoder.targetLength, 1) + 1);
  else if (encoder.strategy == <u32>DOUBLE_FAST) parseDoubleFast();
  else parseLazy(min<u32>(encoder.strategy, LAZY2) - GREEDY);
  return span().anchor;
}

// Only long inputs get tables as large as these.
const LARGE_SINGLE_LOG: u32 = 16;
const LARGE_ROWS_LOG: u32 = 20;

/** In much text, a common word has more places than one hash can hold. So an empty index then hashes one more byte. */
function suitWords(index: MatchIndex): void {
  const isLargeSingle = index.finder == <u32>SINGLE_FINDER && index.headLog >= LARGE_SINGLE_LOG;
  const hasLargeRows = index.finder == <u32>ROW_FINDER && index.headLog >= LARGE_ROWS_LOG;
  if (!isLargeSingle && !hasLargeRows) return;
  index.hashBy(index.hashedLength + 1);
  ownIndex().hashBy(index.hashedLength);
}

/** Takes each long match, and parses what lies between them. Returns the last sequence's end. */
function parseAroundLongMatches(encoder: Encoder, start: usize, end: usize): usize {
  estimateLiteralCost(encoder, start, end);
  if (start == encoder.historyStart && end - start == MAX_BLOCK_SIZE && isWordy()) suitWords(encoder.index);
  let afterLongMatch: usize = 0;
  for (let record = LONG_MATCHES; ; record += LONG_MATCH_SIZE) {
    const long = changetype<LongMatch>(record);
    const anchor = parseSpan(encoder, start, min(long.start, end));
    if (!long.offset) return anchor;
    // The parsers must not follow a given match to before the history, but the next given match may repeat it.
    if (block().next == afterLongMatch) block().first = changetype<LongMatch>(record - LONG_MATCH_SIZE).offset;
    block().append(<u32>(long.start - anchor), <u32>(long.end - long.start), long.offset);
    block().forgetBeyond(<u32>(long.start - encoder.historyStart));
    afterLongMatch = block().next;
    start = long.end;
  }
  return 0;
}

/** Blocks that were not parsed, such as runs, leave this many positions or more out of the index. */
const MIN_UNPARSED_SIZE: u32 = 1024;
/** Only this many of them are recorded afterwards. */
const RECORDED_UNPARSED_SIZE: u32 = 256;

/** Sets up the shared state for parsing the `size` bytes at `start`, and finds their long matches. */
export function startParsing(
  encoder: Encoder,
  start: usize,
  size: u32,
  maxDistance: u32,
  dictionary: MatchIndex,
): void {
  startBlock(encoder, start, size, maxDistance, dictionary);
  findLongMatches(encoder, start, start + size);
  const index = ownIndex();
  copyIndex(index, encoder.index);
  if (start - index.next > MIN_UNPARSED_SIZE) index.next = start - RECORDED_UNPARSED_SIZE;
}

/** Ends a parse whose last sequence ends at `anchor`, and returns how many literals follow that. */
@inline
export function finishBlock(encoder: Encoder, anchor: usize): u32 {
  encoder.index.next = ownIndex().next;
  return <u32>(block().blockEnd - anchor);
}

/** Fills SEQUENCES for the `size` bytes at `start`, and returns how many literals follow the last one. */
export function parseOnce(encoder: Encoder, start: usize, size: u32, maxDistance: u32, dictionary: MatchIndex): u32 {
  startParsing(encoder, start, size, maxDistance, dictionary);
  const end = start + size;
  const isOptimal = encoder.strategy >= <u32>TREE_OPTIMAL;
  return finishBlock(
    encoder,
    isOptimal ? parseOptimal(encoder, start, end) : parseAroundLongMatches(encoder, start, end),
  );
}

/** Only lists the long matches of the `size` bytes at `start`, as `listLongMatches` does. */
export function scanLongMatches(encoder: Encoder, start: usize, size: u32, maxDistance: u32, lastOffset: u32): u32 {
  startBlock(encoder, start, size, maxDistance, changetype<MatchIndex>(0));
  // A dictionary goes out of reach between two blocks.
  const offset = lastOffset <= maxDistance ? lastOffset : 0;
  return listLongMatches(findLongMatches(encoder, start, start + size), start, start + size, offset);
}

/** The number of sequences in SEQUENCES. */
export function sequenceCount(): u32 {
  return <u32>(block().next - SEQUENCES) / SEQUENCE_SIZE;
}

/**
 * Takes `count` sequences that the shell checked and put in SEQUENCES, with plain offsets in place
 * of offset values, as if a parser had found them.
 */
export function adoptSequences(encoder: Encoder, count: u32): void {
  block().next = SEQUENCES;
  block().loadRepeats(encoder.entropy, u32.MAX_VALUE);
  for (; count; count--) {
    const sequence = changetype<Sequence>(block().next);
    block().append(sequence.literalLength, sequence.matchLength, sequence.offsetValue);
  }
}

/** Replaces the offset values in SEQUENCES with plain offsets, and moves the encoder's repeat offsets past them. */
export function resolveSequences(encoder: Encoder): void {
  block().loadRepeats(encoder.entropy, u32.MAX_VALUE);
  for (let record = SEQUENCES; record < block().next; record += SEQUENCE_SIZE) {
    const sequence = changetype<Sequence>(record);
    block().follow(block(), sequence.offsetValue, sequence.literalLength != 0);
    sequence.offsetValue = block().first;
  }
  block().saveRepeats(encoder.entropy);
}
