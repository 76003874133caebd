// Primitives on runs of bytes. Each has a SIMD and a scalar form with the same result.

export const VECTOR_SIZE: u32 = 16;

/** The index of the highest set bit of a value above 0. */
@inline
export function highBit(value: u32): u32 {
  return clz(value) ^ 31;
}

/** Copies 16 bytes. The source must not start less than 16 bytes before the target. */
@inline
export function copy16(target: usize, source: usize): void {
  if (ASC_FEATURE_SIMD) {
    v128.store(target, v128.load(source));
  } else {
    store<u64>(target, load<u64>(source));
    store<u64>(target, load<u64>(source, 8), 8);
  }
}

/** Copies 32 bytes, as two calls of `copy16` would. */
@inline
export function copy32(target: usize, source: usize): void {
  copy16(target, source);
  if (ASC_FEATURE_SIMD) {
    v128.store(target, v128.load(source, 16), 16);
  } else {
    store<u64>(target, load<u64>(source, 16), 16);
    store<u64>(target, load<u64>(source, 24), 24);
  }
}

/** Copies `length` bytes and up to 32 more. Unlike `memory.copy`, it never leaves wasm. */
@inline
export function copyWide(target: usize, source: usize, length: u32): void {
  const end = target + length;
  do {
    copy32(target, source);
    target += 32;
    source += 32;
  } while (target < end);
}

/** Repeats an 8-byte pattern over `length` bytes and up to 16 more. */
@inline
export function fillWide(target: usize, pattern: u64, length: u32): void {
  const end = target + length;
  do {
    if (ASC_FEATURE_SIMD) {
      v128.store(target, i64x2.splat(pattern));
    } else {
      store<u64>(target, pattern);
      store<u64>(target, pattern, 8);
    }
    target += 16;
  } while (target < end);
}


@inline
export function splatByte(value: u32): u64 {
  return <u64>value * 0x0101010101010101;
}

/** The number of equal bytes at `position` and `match`, up to `end`. Reads up to 16 bytes past it. */
@inline
export function commonLength(position: usize, match: usize, end: usize): u32 {
  let cursor = position;
  while (true) {
    if (ASC_FEATURE_SIMD) {
      const differing = i8x16.bitmask(i8x16.eq(v128.load(cursor), v128.load(match))) ^ 0xffff;
      if (differing) {
        cursor += ctz(differing);
        break;
      }
      cursor += 16;
      match += 16;
    } else {
      const difference = load<u64>(cursor) ^ load<u64>(match);
      if (difference) {
        cursor += (<u32>ctz(difference)) >> 3;
        break;
      }
      cursor += 8;
      match += 8;
    }
    if (cursor >= end) break;
  }
  return <u32>(min(cursor, end) - position);
}

/** Makes `cached` equal to `current`, and says whether it had to. `size` is a multiple of 16. */
export function refreshCopy(cached: usize, current: usize, size: u32): bool {
  let difference: u64 = 0;
  for (let index: u32 = 0; index < size; index += 8) {
    const word = load<u64>(current + index);
    difference |= word ^ load<u64>(cached + index);
    store<u64>(cached + index, word);
  }
  return difference != 0;
}
