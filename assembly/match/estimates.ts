// Whether a match pays, for the parsers that decide as they go.
//
// A match is worth having only if its sequence takes fewer bits than its bytes would as literals. That depends on the
// data: five bytes are 40 bits in a binary, 20 among hexadecimal digits, and 10 in DNA. So after each block the encoder
// notes what a literal took on average. For the first block, the entropy of a sample stands in.

import { fillWide, highBit } from "../common/bytes";
import { Encoder } from "../encode/context";
import { BIT, BYTE, entropyCost } from "../entropy/cost";
import { span } from "./span";
import { BYTE_VALUES, countBytes, NO_COUNTS } from "../entropy/histogram";

const SAMPLE_COUNTS = memory.data(BYTE_VALUES * 4, 16);
const SAMPLE_SIZE: u32 = 32;
const SAMPLE_SPACING: u32 = 1024;
const MIN_SAMPLED_SIZE: u32 = 8 * SAMPLE_SPACING;

/** What a sequence is taken to cost beside its offset's extra bits. The real figure varies little, and gains nothing. */
const SEQUENCE_COST = 8 * BIT;

/** Literals cost about this much in minified code, and less in prose and numbers. */
const CODE_LITERAL_COST = 6 * BIT;
/** The entropy of words lies between that of numbers and that of base64. */
const MIN_WORDY_COST = (15 * BIT) / 4;
const MAX_WORDY_COST = (11 * BIT) / 2;

/** Whether the byte 0 is rare among the literals. In binaries it is so cheap that the average says little of the others. */
let isText = false;

function sampleCost(start: usize, end: usize): i32 {
  fillWide(SAMPLE_COUNTS, 0, BYTE_VALUES * 4);
  let sampled = 0;
  for (; start + SAMPLE_SIZE <= end; start += SAMPLE_SPACING, sampled += SAMPLE_SIZE)
    countBytes(SAMPLE_COUNTS, start, start + SAMPLE_SIZE);
  return entropyCost(SAMPLE_COUNTS, NO_COUNTS, BYTE_VALUES, sampled) / sampled;
}

/** Readies the estimate for the block from `start` to `end`. */
export function estimateLiteralCost(encoder: Encoder, start: usize, end: usize): void {
  span().literalCost = BYTE;
  isText = false;
  if (!encoder.compressesLiterals) return;
  if (encoder.literalCost) {
    const code = encoder.entropy.huffman;
    span().literalCost = max(encoder.literalCost, BIT);
    isText = code.symbolCount != 0 && code.weight(0) < 2;
  } else if (end - start >= MIN_SAMPLED_SIZE) {
    span().literalCost = max(sampleCost(start, end), BIT);
    isText = !load<u32>(SAMPLE_COUNTS);
  }
}

/** Whether the match with `offset` that ends at `end` goes on after one byte. */
@inline
export function resumes(end: usize, offset: u32): bool {
  return end < span().limit && load<u32>(end, 1) == load<u32>(end - offset, 1);
}

/** Whether a match with an offset that is spelled out saves anything, or leaves a repeat offset that will. */
@inline
export function pays(length: u32, end: usize, offset: u32): bool {
  return <i32>length * span().literalCost >= <i32>highBit(offset) * BIT + SEQUENCE_COST || resumes(end, offset);
}

/** Whether a frame's first block looks like words. */
@inline
export function isWordy(): bool {
  return isText && span().literalCost >= MIN_WORDY_COST && span().literalCost < MAX_WORDY_COST;
}

/** The shortest match that is worth looking for at a middling distance. */
@inline
export function leastPayingLength(): u32 {
  return isText && span().literalCost < CODE_LITERAL_COST ? 5 : 4;
}
