// Decodes Huffman streams.

import { fillWide, refreshCopy, splatByte, VECTOR_SIZE } from "../common/bytes";
import { JUMP_TABLE_SIZE, MAX_HUFFMAN_BITS, MIN_FOUR_STREAM_LITERALS } from "../common/format";
import { openStream, PEEKED_BITS } from "../entropy/bit-reader";
import { HUFFMAN_WEIGHTS_SIZE, HuffmanWeights } from "../entropy/state";
import { LITERALS, STREAM_BASE } from "./buffers";

const TABLE_SIZE: u32 = 1 << MAX_HUFFMAN_BITS;
const SYMBOLS_PER_REFILL: u32 = 5;

// The next 11 bits of a stream index two tables of bytes, which need no scaling of the index.
const SYMBOLS = memory.data(TABLE_SIZE + VECTOR_SIZE, 64);
const LENGTHS = memory.data(TABLE_SIZE + VECTOR_SIZE, 64);
const TABLE_SOURCE = memory.data(HUFFMAN_WEIGHTS_SIZE, 16);

/** For each weight, its symbols in order, and how many they are. */
const SYMBOLS_BY_WEIGHT = memory.data((MAX_HUFFMAN_BITS + 1) << 8, 16);
const WEIGHT_COUNTS = memory.data(64, 16);

/** Makes the tables those of `code`. */
export function useHuffmanCode(code: HuffmanWeights): void {
  if (!refreshCopy(TABLE_SOURCE, changetype<usize>(code), HUFFMAN_WEIGHTS_SIZE)) return;

  fillWide(WEIGHT_COUNTS, 0, 64);
  for (let symbol: u32 = 0, end = code.symbolCount; symbol < end; symbol++) {
    const weight = code.weight(symbol);
    const count = load<u32>(weight << 2, WEIGHT_COUNTS);
    store<u32>(weight << 2, count + 1, WEIGHT_COUNTS);
    store<u8>((weight << 8) + count, symbol, SYMBOLS_BY_WEIGHT);
  }

  // Filling in rising order lets each run overwrite what the one before it spilled.
  let index: u32 = 0;
  for (let weight: u32 = 1; weight <= code.maxBits; weight++) {
    const length = code.maxBits + 1 - weight;
    const span = TABLE_SIZE >> length;
    const count = load<u32>(weight << 2, WEIGHT_COUNTS);
    fillWide(LENGTHS + index, splatByte(length), count * span);
    for (let rank: u32 = 0; rank < count; rank++) {
      fillWide(SYMBOLS + index, splatByte(load<u8>((weight << 8) + rank, SYMBOLS_BY_WEIGHT)), span);
      index += span;
    }
  }
}

/** The next bits, above a sentinel. Once some are shifted out, `advance` finds how many. */
@inline
function refill(cursor: i32): u64 {
  if (SYMBOLS_PER_REFILL * MAX_HUFFMAN_BITS >= PEEKED_BITS) ERROR("a refill has too few bits");
  return (load<u64>(cursor >>> 3, STREAM_BASE - 7) | 1) << u64(~cursor & 7);
}


@inline
function advance(cursor: i32, bits: u64): i32 {
  return (cursor | 7) - <i32>ctz(bits);
}


@inline
function decodeSymbol(bits: u64, target: usize, slot: u32): u64 {
  const index = <u32>(bits >> (64 - MAX_HUFFMAN_BITS));
  store<u8>(target + slot, load<u8>(index, SYMBOLS));
  return bits << (<u64>load<u8>(index, LENGTHS));
}

/** Decodes the rest of the stream that starts at `start`, and says whether that used it up exactly. */
function finishStream(cursor: i32, start: usize, target: usize, end: usize): bool {
  while (target < end) {
    let bits = refill(cursor);
    const stop = min(target + SYMBOLS_PER_REFILL, end);
    do bits = decodeSymbol(bits, target, 0);
    while (++target < stop);
    cursor = advance(cursor, bits);
  }
  return cursor + 1 == <i32>(start - STREAM_BASE) * 8;
}


@inline
function isStream(start: usize, end: usize): bool {
  return end > start && load<u8>(end - 1) != 0;
}


@inline
function cursorAt(end: usize): i32 {
  return openStream(STREAM_BASE, <u32>(end - 1 - STREAM_BASE));
}

/** Decodes `count` literals into LITERALS. Returns false for bad data. */
export function decodeOneStream(start: usize, end: usize, count: u32): bool {
  return isStream(start, end) && finishStream(cursorAt(end), start, LITERALS, LITERALS + count);
}

/** Decodes `count` literals into LITERALS. Returns false for bad data. */
export function decodeFourStreams(source: usize, end: usize, count: u32): bool {
  const start1 = source + JUMP_TABLE_SIZE;
  const start2 = start1 + load<u16>(source);
  const start3 = start2 + load<u16>(source, 2);
  const start4 = start3 + load<u16>(source, 4);
  if (count < MIN_FOUR_STREAM_LITERALS || !isStream(start4, end)) return false;
  if (!isStream(start1, start2) || !isStream(start2, start3) || !isStream(start3, start4)) return false;

  let cursor1 = cursorAt(start2);
  let cursor2 = cursorAt(start3);
  let cursor3 = cursorAt(start4);
  let cursor4 = cursorAt(end);

  // The fourth stream has the fewest symbols, so the streams run in step while it has a round left.
  const quarter = (count + 3) >> 2;
  const lastQuarter = count - 3 * quarter;
  let done: u32 = 0;
  for (; done + SYMBOLS_PER_REFILL <= lastQuarter; done += SYMBOLS_PER_REFILL) {
    const target1 = done;
    const target2 = target1 + quarter;
    const target3 = target2 + quarter;
    const target4 = target3 + quarter;
    cursor1 = decodeRound(cursor1, target1);
    cursor2 = decodeRound(cursor2, target2);
    cursor3 = decodeRound(cursor3, target3);
    cursor4 = decodeRound(cursor4, target4);
  }

  return (
    finishStream(cursor1, start1, LITERALS + done, LITERALS + quarter) &&
    finishStream(cursor2, start2, LITERALS + quarter + done, LITERALS + 2 * quarter) &&
    finishStream(cursor3, start3, LITERALS + 2 * quarter + done, LITERALS + 3 * quarter) &&
    finishStream(cursor4, start4, LITERALS + 3 * quarter + done, LITERALS + count)
  );
}


@inline
function decodeRound(cursor: i32, target: u32): i32 {
  let bits = refill(cursor);
  let index = <u32>(bits >> 53);
  store<u8>(target, load<u8>(index, SYMBOLS), LITERALS);
  bits <<= <u64>load<u8>(index, LENGTHS);
  index = <u32>(bits >> 53);
  store<u8>(target, load<u8>(index, SYMBOLS), LITERALS + 1);
  bits <<= <u64>load<u8>(index, LENGTHS);
  index = <u32>(bits >> 53);
  store<u8>(target, load<u8>(index, SYMBOLS), LITERALS + 2);
  bits <<= <u64>load<u8>(index, LENGTHS);
  index = <u32>(bits >> 53);
  store<u8>(target, load<u8>(index, SYMBOLS), LITERALS + 3);
  bits <<= <u64>load<u8>(index, LENGTHS);
  index = <u32>(bits >> 53);
  store<u8>(target, load<u8>(index, SYMBOLS), LITERALS + 4);
  bits <<= <u64>load<u8>(index, LENGTHS);
  return advance(cursor, bits);
}
