// Copies a match that may overlap its own output.

import { copyWide, VECTOR_SIZE } from "../common/bytes";

/** For each offset below 16, the lanes that repeat a vector's first `offset` bytes. */
const PATTERN_LANES = memory.data(VECTOR_SIZE * VECTOR_SIZE, 16);
/** For each offset below 16, the largest multiple of it that one store covers. */
const PATTERN_STEPS = memory.data(VECTOR_SIZE);

function fillPatterns(): void {
  const storeSize: u32 = ASC_FEATURE_SIMD ? VECTOR_SIZE : 8;
  for (let offset: u32 = 1; offset < VECTOR_SIZE; offset++) {
    store<u8>(offset, storeSize - (storeSize % offset), PATTERN_STEPS);
    for (let lane: u32 = 0; lane < VECTOR_SIZE; lane++) {
      store<u8>(offset * VECTOR_SIZE + lane, lane % offset, PATTERN_LANES);
    }
  }
}
fillPatterns();

/** Writes `length` bytes, and up to 32 more, from `offset` bytes back. The offset is at least 1. */
@inline
export function copyMatch(target: usize, offset: u32, length: u32): void {
  const end = target + length;
  if (offset >= (ASC_FEATURE_SIMD ? VECTOR_SIZE : 8)) {
    copyWide(target, target - offset, length);
  } else if (ASC_FEATURE_SIMD) {
    const vector = i8x16.swizzle(v128.load(target - offset), v128.load(offset * VECTOR_SIZE, PATTERN_LANES));
    const vectorStep: u32 = load<u8>(offset, PATTERN_STEPS);
    do v128.store(target, vector);
    while ((target += vectorStep) < end);
  } else {
    let word = load<u64>(target - offset) & (((<u64>1) << (offset * 8)) - 1);
    for (let filled = offset * 8; filled < 64; filled *= 2) word |= word << filled;
    const wordStep: u32 = load<u8>(offset, PATTERN_STEPS);
    do store<u64>(target, word);
    while ((target += wordStep) < end);
  }
}
