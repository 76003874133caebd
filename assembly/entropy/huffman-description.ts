// Writes the description of a Huffman code (RFC 8878, section 4.2.1).

import { fillWide } from "../common/bytes";
import { MAX_HUFFMAN_BITS, MAX_WEIGHT_ACCURACY, MIN_ACCURACY } from "../common/format";
import { finishBits, startBits, writeBits } from "./bit-writer";
import {
  BITS_RULE,
  buildEncodingTable,
  ENCODING_TABLE_SIZE,
  FIRST_STATE,
  NEXT_STATES,
  normalize,
  RULE_SIZE,
  STATE_RULE,
  writeDistribution,
} from "./fse-encoder";
import { addCount, countedSymbols, countOf } from "./histogram";
import { MAX_COMPRESSED_WEIGHTS_SIZE } from "./huffman-weights";
import { Distribution, DISTRIBUTION_SIZE, HuffmanWeights } from "./state";

const MAX_NIBBLE_WEIGHTS: u32 = 128;
const WEIGHT_COUNTS = memory.data(64, 16);
const WEIGHT_DISTRIBUTION = memory.data(DISTRIBUTION_SIZE, 16);
const WEIGHT_TABLE = memory.data(ENCODING_TABLE_SIZE, 8);

/** Codes the first `count` weights, at least two, with FSE. Returns the end. */
function compressWeights(target: usize, code: HuffmanWeights, count: u32): usize {
  fillWide(WEIGHT_COUNTS, 0, 64);
  for (let symbol: u32 = 0; symbol < count; symbol++) addCount(WEIGHT_COUNTS, code.weight(symbol));
  // The stream ends where a state runs out of bits, so no weight may have all the states.
  const isUniform = countOf(WEIGHT_COUNTS, code.weight(0)) == count;
  if (isUniform) addCount(WEIGHT_COUNTS, 0);

  const distribution = changetype<Distribution>(WEIGHT_DISTRIBUTION);
  const accuracy = count > MAX_NIBBLE_WEIGHTS ? MAX_WEIGHT_ACCURACY : MIN_ACCURACY;
  normalize(
    distribution,
    WEIGHT_COUNTS,
    countedSymbols(WEIGHT_COUNTS, MAX_HUFFMAN_BITS + 1),
    count + u32(isUniform),
    accuracy,
  );
  buildEncodingTable(WEIGHT_TABLE, distribution);
  startBits(writeDistribution(target, distribution));

  // Two states take turns, from the last weight back to the first.
  let state: u32 = load<u16>(code.weight(count - 1) * RULE_SIZE, WEIGHT_TABLE + FIRST_STATE);
  let otherState: u32 = load<u16>(code.weight(count - 2) * RULE_SIZE, WEIGHT_TABLE + FIRST_STATE);
  let bits: u32 = 0;
  let bitsHeld: u32 = 0;
  for (let symbol = <i32>count - 3; symbol >= 0; symbol--) {
    const rule = code.weight(symbol) * RULE_SIZE;
    const bitCount = (state + load<u32>(rule, WEIGHT_TABLE + BITS_RULE)) >> 16;
    bits |= (state & ((1 << bitCount) - 1)) << bitsHeld;
    bitsHeld += bitCount;
    const slot = (state >> bitCount) * 2 + load<i16>(rule, WEIGHT_TABLE + STATE_RULE);
    state = otherState;
    otherState = load<u16>(slot, WEIGHT_TABLE + NEXT_STATES);
    // The writer takes the bits of four weights at once.
    if (symbol & 3) continue;
    writeBits(bits, bitsHeld);
    bits = bitsHeld = 0;
  }
  writeBits(state, accuracy);
  writeBits(otherState, accuracy);
  writeBits(1, 1);
  return finishBits();
}

/**
 * Writes the shorter of the two forms and returns its end. The compressed form is the shorter, and fits its 127 bytes,
 * wherever the plain one is not allowed: twelve kinds of weight take under 3.6 bits each, and a complete code far less.
 */
export function writeHuffmanWeights(target: usize, code: HuffmanWeights): usize {
  const count = code.symbolCount - 1;
  const nibblesSize = (count + 1) >> 1;
  if (count >= 2) {
    const size = <u32>(compressWeights(target + 1, code, count) - target - 1);
    if (size < nibblesSize) {
      store<u8>(target, size);
      return target + 1 + size;
    }
  }

  store<u8>(target, MAX_COMPRESSED_WEIGHTS_SIZE + count);
  for (let symbol: u32 = 0; symbol < count; symbol += 2) {
    const second = symbol + 1 < count ? code.weight(symbol + 1) : 0;
    store<u8>(target + (symbol >> 1), (code.weight(symbol) << 4) | second, 1);
  }
  return target + 1 + nibblesSize;
}
