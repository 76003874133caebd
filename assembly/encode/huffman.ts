// Writes Huffman streams.

import { fillWide, refreshCopy } from "../common/bytes";
import { MAX_HUFFMAN_BITS } from "../common/format";
import { addCount, BYTE_VALUES, countOf } from "../entropy/histogram";
import { HUFFMAN_WEIGHTS_SIZE, HuffmanWeights } from "../entropy/state";

/** For each symbol, its code in the highest bits and its length in the lowest. */
const CODES = memory.data(BYTE_VALUES * 8, 64);
const CODES_SOURCE = memory.data(HUFFMAN_WEIGHTS_SIZE, 16);
const NEXT_CODES = memory.data(64, 16);
const GROUP_SIZE: u32 = 5;

/** Makes the table that of `code`. */
export function useHuffmanCode(code: HuffmanWeights): void {
  if (!refreshCopy(CODES_SOURCE, changetype<usize>(code), HUFFMAN_WEIGHTS_SIZE)) return;
  const symbolCount = code.symbolCount;
  const maxBits = code.maxBits;

  // Codes rise with the weight and then the symbol. They are counted here as if all had `maxBits` bits.
  fillWide(NEXT_CODES, 0, 64);
  for (let symbol: u32 = 0; symbol < symbolCount; symbol++) addCount(NEXT_CODES, code.weight(symbol));
  for (let weight: u32 = 1, first: u32 = 0; weight <= maxBits; weight++) {
    const space = countOf(NEXT_CODES, weight) << (weight - 1);
    store<u32>(weight << 2, first, NEXT_CODES);
    first += space;
  }
  for (let symbol: u32 = 0; symbol < symbolCount; symbol++) {
    const weight = code.weight(symbol);
    const value = countOf(NEXT_CODES, weight);
    store<u32>(weight << 2, value + ((1 << weight) >> 1), NEXT_CODES);
    store<u64>(symbol << 3, ((<u64>value) << (64 - maxBits)) | (maxBits + 1 - weight), CODES);
  }
}


@inline
function codeOf(symbol: u32): u64 {
  return load<u64>(symbol << 3, CODES);
}

/** Writes the literals from `start` to `end`, last one first, and returns the stream's end. */
export function writeStream(target: usize, start: usize, end: usize): usize {
  if (GROUP_SIZE * MAX_HUFFMAN_BITS + 7 > 63) ERROR("a group does not fit the accumulator");
  let pending: u64 = 0;
  let pendingCount: u64 = 0;

  // The literals that do not fill a group come first, so that they fit the accumulator too.
  for (let odd = (end - start) % GROUP_SIZE; odd; odd--) {
    const single = codeOf(load<u8>(--end));
    pending |= (single >> -single) << pendingCount;
    pendingCount += single & 0xff;
  }
  while (true) {
    store<u64>(target, pending);
    target += <u32>(pendingCount >> 3);
    pending >>= pendingCount & ~7;
    pendingCount &= 7;
    if (end == start) break;

    // Shifts use only the low 6 bits of their count, so an entry serves as its own length. The
    // lengths also land in the group's lowest bits, which 55 bits of codes never reach.
    end -= GROUP_SIZE;
    let group = codeOf(load<u8>(end, 4));
    let groupBits = group;
    let entry = codeOf(load<u8>(end, 3));
    group = (group >> entry) | entry;
    groupBits += entry;
    entry = codeOf(load<u8>(end, 2));
    group = (group >> entry) | entry;
    groupBits += entry;
    entry = codeOf(load<u8>(end, 1));
    group = (group >> entry) | entry;
    groupBits += entry;
    entry = codeOf(load<u8>(end));
    group = (group >> entry) | entry;
    groupBits += entry;
    pending |= (group >> -groupBits) << pendingCount;
    pendingCount += groupBits & 0xff;
  }
  store<u8>(target, pending | ((<u64>1) << pendingCount));
  return target + 1;
}
