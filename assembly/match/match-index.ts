// The tables in which a match finder remembers positions, and the hashing that all finders share.

import { MATCH_INDEX_SIZE, ROW_LOG } from "../encode/abi";
import { copyWide } from "../common/bytes";

/** Hashing loads this many bytes, so the last positions of a block wait for the next one. */
export const HASH_READ_SIZE: u32 = 8;
/** The multiplier for a hash of all 8 bytes. */
export const HASH_PRIME: u64 = 0x9e3779b97f4a7c15;

/**
 * A position is an address in the window, and 0 is none. A dictionary's index, which many windows
 * share, holds distances from the start of the history instead.
 *
 * | finder | heads               | links                                    |
 * | ------ | ------------------- | ---------------------------------------- |
 * | single | a stamp a hash      |                                          |
 * | double | stamps, by 8 bytes  | stamps, by `minMatch` bytes              |
 * | stamp  | stamps, by 8 to 32  | stamps, by `hashedLength` bytes          |
 * | chain  | the newest position | a ring of previous positions             |
 * | row    | a row a hash        | stamps by 8 and 16 bytes, if it is deep  |
 * | tree   | the root            | a ring of pairs of children              |
 */
@unmanaged
export class MatchIndex {
  /** Multiplying by it drops the bytes that the hash does not cover. */
  multiplier: u64;
  finder: u32;
  heads: usize;
  headLog: u32;
  /** The shift that turns a product into a hash for `heads`. */
  headShift: u32;
  links: usize;
  linkLog: u32;
  linkShift: u32;
  /** The table of short matches: the newest position for each hash of `shortLength` bytes. 0 for none. */
  shorts: usize;
  shortLog: u32;
  shortLength: u32;
  attempts: u32;
  /** How many bytes `multiplier` covers. */
  hashedLength: u32;
  /** The first position that is not in the tables yet. */
  next: usize;
  /** Added to a position to find its place in a ring, so that sliding the window moves no link. */
  ringBias: u32;

  /** Whether it may try more candidates than a row holds. */
  @inline get isDeep(): bool {
    return this.attempts > 1 << ROW_LOG;
  }


  @inline hashBy(length: u32): void {
    this.hashedLength = length;
    this.multiplier = hashMultiplier(length);
  }
}

// Fields at fixed addresses take no register, so a block is parsed with copies of its indexes.
const BLOCK_INDEXES = memory.data(2 * MATCH_INDEX_SIZE, 64);


@inline
export function ownIndex(): MatchIndex {
  return changetype<MatchIndex>(BLOCK_INDEXES);
}

/** Valid only if the parser `hasDictionary`. The dictionary starts at the parser's `historyStart`. */
@inline
export function dictionaryIndex(): MatchIndex {
  return changetype<MatchIndex>(BLOCK_INDEXES + MATCH_INDEX_SIZE);
}


@inline
export function copyIndex(target: MatchIndex, source: MatchIndex): void {
  copyWide(changetype<usize>(target), changetype<usize>(source), MATCH_INDEX_SIZE);
}

export function hashMultiplier(length: u32): u64 {
  if (offsetof<MatchIndex>() > <usize>MATCH_INDEX_SIZE) ERROR("MATCH_INDEX_SIZE is too small");
  return HASH_PRIME << (64 - length * 8);
}

/** The shift that leaves a hash of `bits` bits. */
@inline
export function hashShift(bits: u32): u64 {
  return 64 - bits;
}


@inline
export function hash(word: u64, multiplier: u64, shift: u64): u32 {
  return <u32>((word * multiplier) >> shift);
}

/** The address in `table` for the hash of `word`. */
@inline
export function slotOf(table: usize, word: u64, multiplier: u64, shift: u64): usize {
  return table + (hash(word, multiplier, shift) << 2);
}

/** The address in the table of short matches for `position`. */
@inline
export function shortSlot(index: MatchIndex, position: usize): usize {
  return slotOf(index.shorts, load<u64>(position), hashMultiplier(index.shortLength), hashShift(index.shortLog));
}

/** Lowers the positions in a table by `distance`. Those below `floor` become none. */
export function rebaseTable(table: usize, size: u32, floor: u32, distance: u32): void {
  const end = table + size;
  if (ASC_FEATURE_SIMD) {
    const floors = i32x4.splat(floor);
    const distances = i32x4.splat(distance);
    for (; table < end; table += 16) {
      const positions = v128.load(table);
      v128.store(table, v128.and(i32x4.sub(positions, distances), i32x4.ge_u(positions, floors)));
    }
  } else {
    for (; table < end; table += 4) {
      const position = load<u32>(table);
      store<u32>(table, select<u32>(position - distance, 0, position >= floor));
    }
  }
}
