// What all parsers share: the block being parsed, and the sequences found so far.

import { SEQUENCE_SIZE } from "../encode/abi";
import { REPEAT_CODES } from "../common/format";
import { EntropyState } from "../entropy/state";


@unmanaged
export class Sequence {
  literalLength: u32;
  matchLength: u32;
  /** A repeat code from 1 to 3, or an offset plus 3. */
  offsetValue: u32;


  @inline set(literalLength: u32, matchLength: u32, offsetValue: u32): void {
    if (offsetof<Sequence>() != <usize>SEQUENCE_SIZE) ERROR("SEQUENCE_SIZE is wrong");
    this.literalLength = literalLength;
    this.matchLength = matchLength;
    this.offsetValue = offsetValue;
  }
}

/**
 * Each repeat offset is the decoder's, or 0 for one that must not be used: unknown, or out of reach.
 * Any other is within reach from every position of the block.
 */
@unmanaged
export class Repeats {
  first: u32;
  second: u32;
  third: u32;


  @inline copyRepeats(other: Repeats): void {
    this.first = other.first;
    this.second = other.second;
    this.third = other.third;
  }

  /** The offset that `offsetValue` stands for. */
  @inline resolve(offsetValue: u32, hasLiterals: bool): u32 {
    // Which kind of value comes next is hard to predict, so no branch asks.
    const choice = (offsetValue - u32(hasLiterals)) & 3;
    const repeat = select(this.first - 1, load<u32>(changetype<usize>(this) + (choice << 2)), choice == 3);
    return select(offsetValue - REPEAT_CODES, repeat, offsetValue > REPEAT_CODES);
  }

  /** Becomes what `before` turns into through one sequence. */
  @inline follow(before: Repeats, offsetValue: u32, hasLiterals: bool): void {
    const choice = offsetValue - u32(hasLiterals);
    const offset = before.resolve(offsetValue, hasLiterals);
    this.third = select(before.third, before.second, choice < 2);
    this.second = select(before.second, before.first, choice == 0);
    this.first = offset;
  }

  /** The cheapest offset value for `offset`. */
  valueFor(offset: u32, hasLiterals: bool): u32 {
    let value = select<u32>(3, offset + REPEAT_CODES, offset == select(this.third, this.first - 1, hasLiterals));
    value = select<u32>(2, value, offset == select(this.second, this.third, hasLiterals));
    return select<u32>(1, value, offset == select(this.first, this.second, hasLiterals));
  }
}

/** The block that is being parsed. Its repeat offsets are those after the last sequence that was stored. */
@unmanaged
export class Block extends Repeats {
  /** Where the next sequence goes. */
  next: usize;
  historyStart: usize;
  blockEnd: usize;
  maxDistance: u32;
  hasDictionary: bool;

  /** The first address that a match at `position` may copy from, which libzstd calls the low limit. */
  @inline floor(position: usize): usize {
    return position - min(<u32>(position - this.historyStart), this.maxDistance);
  }

  /** Takes the repeat offsets that reach back no more than `reach`. */
  loadRepeats(entropy: EntropyState, reach: u32): void {
    this.first = entropy.repeat1;
    this.second = entropy.repeat2;
    this.third = entropy.repeat3;
    this.forgetBeyond(reach);
  }

  forgetBeyond(reach: u32): void {
    if (this.first > reach) this.first = 0;
    if (this.second > reach) this.second = 0;
    if (this.third > reach) this.third = 0;
  }

  saveRepeats(entropy: EntropyState): void {
    entropy.repeat1 = this.first;
    entropy.repeat2 = this.second;
    entropy.repeat3 = this.third;
  }

  /** Stores a sequence and leaves the repeat offsets to the caller. */
  @inline store(literalLength: u32, matchLength: u32, offsetValue: u32): void {
    const record = this.next;
    changetype<Sequence>(record).set(literalLength, matchLength, offsetValue);
    this.next = record + SEQUENCE_SIZE;
  }

  /** Stores a sequence with any offset, as a repeat code where one fits. */
  append(literalLength: u32, matchLength: u32, offset: u32): void {
    const offsetValue = this.valueFor(offset, literalLength != 0);
    this.store(literalLength, matchLength, offsetValue);
    this.follow(this, offsetValue, literalLength != 0);
  }
}

const BLOCK = memory.data(offsetof<Block>(), 16);


@inline
export function block(): Block {
  return changetype<Block>(BLOCK);
}

/** How far the match at `position` and `match` extends backwards, up to `limit`. Reads 8 bytes below that. */
@inline
export function commonLengthBefore(position: usize, match: usize, limit: u32): u32 {
  let difference = load<u64>(position - 8) ^ load<u64>(match - 8);
  let length: u32 = 0;
  if (!difference) {
    do {
      length += 8;
      if (length >= limit) break;
      difference = load<u64>(position - length - 8) ^ load<u64>(match - length - 8);
    } while (!difference);
  }
  return min(length + ((<u32>clz(difference)) >> 3), limit);
}

/** How many of the 16 bytes at `position` and `match` are equal before the first that is not. */
@inline
export function commonPrefix(position: usize, match: usize): u32 {
  if (ASC_FEATURE_SIMD) return ctz(~i8x16.bitmask(i8x16.eq(v128.load(position), v128.load(match))));
  const low = load<u64>(position) ^ load<u64>(match);
  return (<u32>select(ctz(low), ctz(load<u64>(position, 8) ^ load<u64>(match, 8)) + 64, low)) >> 3;
}
