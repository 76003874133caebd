// A forward bit writer for descriptions. Hot loops keep their own in locals.

let cursor: usize = 0;
let pending: u64 = 0;
let pendingCount: u32 = 0;

export function startBits(target: usize): void {
  cursor = target;
  pending = 0;
  pendingCount = 0;
}

/** Appends the low `count` bits of `value`. Stores 8 bytes. */
export function writeBits(value: u32, count: u32): void {
  pending |= (<u64>(value & ((1 << count) - 1))) << pendingCount;
  pendingCount += count;
  store<u64>(cursor, pending);
  cursor += pendingCount >> 3;
  pending >>= pendingCount & ~7;
  pendingCount &= 7;
}

/** The end of the bytes written, the last one padded with zeros. */
export function finishBits(): usize {
  return cursor + u32(pendingCount != 0);
}
