// Builds the tables that decode Huffman streams.

import { fillWide, refreshCopy, splatByte, VECTOR_SIZE } from "../common/bytes";
import { MAX_HUFFMAN_BITS } from "../common/format";
import { HUFFMAN_WEIGHTS_SIZE, HuffmanWeights } from "../entropy/state";

const TABLE_SIZE: u32 = 1 << MAX_HUFFMAN_BITS;

// The next 11 bits of a stream index two tables of bytes, which need no scaling of the index.
export const SYMBOLS = memory.data(TABLE_SIZE + VECTOR_SIZE, 64);
export const LENGTHS = memory.data(TABLE_SIZE + VECTOR_SIZE, 64);
const TABLE_SOURCE = memory.data(HUFFMAN_WEIGHTS_SIZE, 16);

// The same 11 bits index two symbols, the bits that they take, and whether both count or only the first.
export const PAIRS = memory.data(TABLE_SIZE * 2, 64);
export const PAIR_LENGTHS = memory.data(TABLE_SIZE, 64);
export const PAIR_COUNTS = memory.data(TABLE_SIZE, 64);
let hasPairs = false;

/** For each weight, its symbols in order, and how many they are. */
const SYMBOLS_BY_WEIGHT = memory.data((MAX_HUFFMAN_BITS + 1) << 8, 16);
const WEIGHT_COUNTS = memory.data(64, 16);

/** Makes the tables those of `code`. */
export function useHuffmanCode(code: HuffmanWeights): void {
  if (!refreshCopy(TABLE_SOURCE, changetype<usize>(code), HUFFMAN_WEIGHTS_SIZE)) return;
  hasPairs = false;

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

/** Fills PAIRS from the tables of single symbols. */
export function usePairs(): void {
  if (hasPairs) return;
  hasPairs = true;
  for (let index: u32 = 0; index < TABLE_SIZE; index++) {
    const length: u32 = load<u8>(index, LENGTHS);
    const next = (index << length) & (TABLE_SIZE - 1);
    const both = length + load<u8>(next, LENGTHS);
    store<u16>(index << 1, (<u32>load<u8>(index, SYMBOLS)) | ((<u32>load<u8>(next, SYMBOLS)) << 8), PAIRS);
    store<u8>(index, select(both, length, both <= MAX_HUFFMAN_BITS), PAIR_LENGTHS);
    store<u8>(index, 1 + u32(both <= MAX_HUFFMAN_BITS), PAIR_COUNTS);
  }
}
