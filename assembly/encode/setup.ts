// Sets an encoder up for a frame, and keeps its tables in step with the window. The shell lays out
// the tables and clears them.

import { CHAIN_FINDER, DOUBLE_FINDER, ROW_FINDER, SINGLE_FINDER, STAMP_FINDER, TREE_FINDER } from "./abi";
import { EntropyState, resetEntropy } from "../entropy/state";
import { indexDoubleFast } from "../match/double-fast";
import { SEARCH_MARGIN, span } from "../match/span";
import { indexFast } from "../match/fast";
import { copyIndex, ownIndex, hashShift, MatchIndex, rebaseTable } from "../match/match-index";
import { indexLazily } from "../match/lazy";
import { indexLongDistance, rebaseLongTable } from "../match/long-distance";
import { indexShorts } from "../match/collect";
import { rebaseRows, ROW_HASH_EXCESS } from "../match/row";
import { block } from "../match/sequence";
import { clearStamps } from "../match/stamp";
import { indexTree, RECORDED_END } from "../match/tree";
import { Encoder } from "./context";

/** `dictionary` is the entropy state to start from, or address 0. */
export function configureEncoder(
  encoder: Encoder,
  historyStart: usize,
  dictionary: EntropyState,
  strategy: u32,
  targetLength: u32,
  compressesLiterals: bool,
  segmentCount: u32,
  targetBlockSize: u32,
): void {
  encoder.historyStart = historyStart;
  encoder.strategy = strategy;
  encoder.targetLength = targetLength;
  encoder.compressesLiterals = compressesLiterals;
  encoder.segmentCount = segmentCount;
  encoder.targetBlockSize = targetBlockSize;
  encoder.hasStatistics = false;
  encoder.wasCounter = false;
  encoder.literalCost = 0;
  encoder.scratch = 0;
  encoder.longTable = 0;
  encoder.givenLongMatches = 0;
  resetEntropy(encoder.entropy, dictionary);
}

/** For blocks that follow others of which this encoder knows only the bytes. */
export function forgetRepeats(encoder: Encoder): void {
  encoder.entropy.repeat1 = encoder.entropy.repeat2 = encoder.entropy.repeat3 = 0;
}

/** Has each block parsed many times, with the help of the memory at `scratch`. */
export function configureScratch(encoder: Encoder, scratch: usize): void {
  encoder.scratch = scratch;
}

export function configureLongDistance(
  encoder: Encoder,
  table: usize,
  hashLog: u32,
  bucketLog: u32,
  minMatch: u32,
  rateLog: u32,
): void {
  encoder.longTable = table;
  encoder.longHashLog = hashLog;
  encoder.longBucketLog = bucketLog;
  encoder.longMinMatch = minMatch;
  encoder.longRateLog = rateLog;
  encoder.longOffset = 0;
  encoder.longHistoryEnd = 0;
}

export function indexOf(encoder: Encoder): MatchIndex {
  return encoder.index;
}

function hasStampLinks(index: MatchIndex): bool {
  const finder = index.finder;
  return finder == <u32>DOUBLE_FINDER || finder == <u32>STAMP_FINDER || (finder == <u32>ROW_FINDER && index.isDeep);
}

/** `start` is the first position to record. */
export function configureIndex(
  index: MatchIndex,
  start: usize,
  finder: u32,
  heads: usize,
  headLog: u32,
  links: usize,
  linkLog: u32,
  shorts: usize,
  shortLog: u32,
  searchLog: u32,
  minMatch: u32,
): void {
  index.finder = finder;
  index.heads = heads;
  index.headLog = headLog;
  const tagBits = finder == <u32>ROW_FINDER ? ROW_HASH_EXCESS : 0;
  index.headShift = <u32>hashShift(headLog + tagBits);
  index.linkShift = <u32>hashShift(linkLog);
  index.links = links;
  index.linkLog = linkLog;
  index.shorts = shorts;
  index.shortLog = shortLog;
  index.attempts = 1 << searchLog;
  index.shortLength = minMatch;
  // Beside a table of short matches, rows are spent on longer ones.
  const leastHashed: u32 = finder == <u32>ROW_FINDER && shorts ? (index.isDeep ? 6 : 7) : 4;
  index.hashBy(max(minMatch, leastHashed));
  index.next = start;
  index.ringBias = 0;
  if (finder <= <u32>STAMP_FINDER) clearStamps(heads, headLog, start);
  if (hasStampLinks(index)) clearStamps(links, linkLog, start);
}

/** Records the positions of history that starts at `historyStart`, from the index's next one to `end`. */
export function indexHistory(index: MatchIndex, historyStart: usize, end: usize): void {
  if (end < index.next + SEARCH_MARGIN) return;
  block().historyStart = historyStart;
  block().blockEnd = end;
  block().maxDistance = u32.MAX_VALUE;
  const last = end - SEARCH_MARGIN;
  if (index.shorts) indexShorts(index, last);
  if (index.finder == <u32>SINGLE_FINDER) indexFast(index, last);
  else if (index.finder == <u32>DOUBLE_FINDER) indexDoubleFast(index, last);
  else if (index.finder != <u32>TREE_FINDER) indexLazily(index, last);
  else {
    copyIndex(ownIndex(), index);
    span().recordedEnds = RECORDED_END;
    span().fetchedEnd = 0;
    indexTree(last);
  }
  index.next = last;
}

/** Records all history up to `end` for long-distance matching. */
export function indexLongHistory(encoder: Encoder, end: usize): void {
  indexLongDistance(encoder, encoder.historyStart, end);
}

/** Lowers the index's positions by `distance`. Those below `floor` are forgotten. */
export function rebaseIndex(index: MatchIndex, floor: u32, distance: u32): void {
  // A stamp does not show its position. One that has left the window gives an offset that is out of reach.
  const finder = index.finder;
  if (finder == <u32>ROW_FINDER) rebaseRows(index.heads, index.headLog, floor, distance);
  else rebaseTable(index.heads, 4 << index.headLog, finder <= <u32>STAMP_FINDER ? 0 : floor, distance);
  if (hasStampLinks(index)) rebaseTable(index.links, 4 << index.linkLog, 0, distance);
  else if (finder == <u32>CHAIN_FINDER || finder == <u32>TREE_FINDER)
    rebaseTable(index.links, 4 << index.linkLog, floor, distance);
  if (index.shorts) rebaseTable(index.shorts, 4 << index.shortLog, floor, distance);
  index.next = max<usize>(index.next, floor) - distance;
  index.ringBias += distance;
}

/** Moves the window's last `kept` bytes down by `distance`, to the start of its buffer. */
export function slideWindow(encoder: Encoder, distance: u32, kept: u32): void {
  const floor = <u32>encoder.historyStart + distance;
  memory.copy(encoder.historyStart, floor, kept);
  rebaseIndex(encoder.index, floor, distance);
  if (encoder.longTable) rebaseLongTable(encoder, floor, distance);
}

/** Mends an encoder whose whole workspace was copied from `distance` bytes higher, which may wrap around. */
export function relocateEncoder(encoder: Encoder, distance: u32): void {
  const index = encoder.index;
  const floor = <u32>encoder.historyStart;
  encoder.historyStart -= distance;
  if (encoder.scratch) encoder.scratch -= distance;
  index.heads -= distance;
  index.links -= distance;
  if (index.shorts) index.shorts -= distance;
  rebaseIndex(index, floor, distance);
  if (!encoder.longTable) return;
  encoder.longTable -= distance;
  rebaseLongTable(encoder, floor, distance);
}
