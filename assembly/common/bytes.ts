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

/** Copies 64 bytes, as four calls of `copy16` would. */
@inline
export function copy64(target: usize, source: usize): void {
  copy32(target, source);
  if (ASC_FEATURE_SIMD) {
    v128.store(target, v128.load(source, 32), 32);
    v128.store(target, v128.load(source, 48), 48);
  } else {
    copy32(target + 32, source + 32);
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


@inline
function fill16(target: usize, pattern: u64): void {
  if (ASC_FEATURE_SIMD) {
    v128.store(target, i64x2.splat(pattern));
  } else {
    store<u64>(target, pattern);
    store<u64>(target, pattern, 8);
  }
}


@inline
export function fill64(target: usize, pattern: u64): void {
  fill16(target, pattern);
  fill16(target + 16, pattern);
  fill16(target + 32, pattern);
  fill16(target + 48, pattern);
}

/** Repeats an 8-byte pattern over `length` bytes and up to 16 more. */
@inline
export function fillWide(target: usize, pattern: u64, length: u32): void {
  const end = target + length;
  do {
    fill16(target, pattern);
    target += 16;
  } while (target < end);
}


@inline
export function splatByte(value: u32): u64 {
  return <u64>value * 0x0101010101010101;
}

/** A bit for each of the 32 bytes at `position` that differs from its counterpart at `match`, the first byte lowest. */
@inline
function differences(position: usize, match: usize): u32 {
  const low = i8x16.bitmask(i8x16.eq(v128.load(position), v128.load(match)));
  return ~(low | (i8x16.bitmask(i8x16.eq(v128.load(position, 16), v128.load(match, 16))) << 16));
}

/** Where the bytes at `position` stop repeating those at `match`, or `end`. Reads up to 32 bytes past it. */
@inline
export function commonEnd(position: usize, match: usize, end: usize): usize {
  if (ASC_FEATURE_SIMD) {
    let differing: u32;
    while (!(differing = differences(position, match))) {
      position += 32;
      match += 32;
      if (position >= end) return end;
    }
    return min(position + ctz(differing), end);
  }
  let difference: u64;
  while (!(difference = load<u64>(position) ^ load<u64>(match))) {
    position += 8;
    match += 8;
    if (position >= end) return end;
  }
  return min(position + ((<u32>ctz(difference)) >> 3), end);
}

/** The number of equal bytes at `position` and `match`, up to `end`. Reads up to 32 bytes past it. */
@inline
export function commonLength(position: usize, match: usize, end: usize): u32 {
  return <u32>(commonEnd(position, match, end) - position);
}

/** Copies a struct whose `size` is a multiple of 16. At such sizes, that is quicker than `memory.copy`. */
export function copyStruct(target: usize, source: usize, size: u32): void {
  for (let index: u32 = 0; index < size; index += VECTOR_SIZE) copy16(target + index, source + index);
}

/** Makes `cached` equal to `current`, and says whether it had to. `size` is a multiple of 16. */
export function refreshCopy(cached: usize, current: usize, size: u32): bool {
  if (commonLength(cached, current, cached + size) == size) return false;
  copyStruct(cached, current, size);
  return true;
}
