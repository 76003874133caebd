// How the lazy parser compares matches, and the one that it holds.
//
// A score is roughly the bits that a match saves, plus a constant. A finder that has several candidates at one position
// packs each into an integer, its score above its offset, so that the better of two is the larger.

import { commonLength } from "../common/bytes";
import { span } from "./span";

export const MIN_LAZY_MATCH: u32 = 4;
export const NO_MATCH: u64 = 0;
/** What one more matched byte is taken to save, in bits. It is less than a literal costs, since the next match may cover it. */
const BYTE_SCORE: u32 = 4;
/** What a later match must gain for each literal that it leaves. */
export const DELAY_SCORE: i32 = 3;
/** The score of a repeat offset. It is more than the bits saved, since the next match may well have that offset too. */
export const REPEAT_SCORE: i32 = 35;

/** The score of an offset that is spelled out. */
@inline
export function offsetScore(offset: u32): i32 {
  return clz(offset);
}


@inline
export function rate(length: u32, offset: u32): u64 {
  return ((<u64>(length * BYTE_SCORE + offsetScore(offset))) << 32) | offset;
}


@inline
export function lengthOf(match: u64): u32 {
  return (<u32>(match >> 32) - offsetScore(<u32>match)) / BYTE_SCORE;
}

/** The better of `best` and the match at `position` with `candidate`. */
@inline
export function improve(best: u64, position: usize, candidate: usize): u64 {
  const length = commonLength(position, candidate, span().end);
  return select(max(best, rate(length, <u32>(position - candidate))), best, length >= MIN_LAZY_MATCH);
}

/** The best match that the parser has found since the last sequence. */
@unmanaged
class Held {
  start: usize;
  end: usize;
  offset: u32;
  score: i32;
}

const HELD = memory.data(offsetof<Held>(), 16);


@inline
export function held(): Held {
  return changetype<Held>(HELD);
}


@inline
function scoreOf(start: usize, end: usize, offsetScore: i32): i32 {
  return <i32>(end - start) * BYTE_SCORE - <i32>(start - span().anchor) * DELAY_SCORE + offsetScore;
}


@inline
export function hold(start: usize, end: usize, offset: u32, offsetScore: i32): void {
  held().score = scoreOf(start, end, offsetScore);
  held().start = start;
  held().end = end;
  held().offset = offset;
}

/** Holds the match if it is better than the held one, and says so. */
@inline
export function consider(start: usize, end: usize, offset: u32, offsetScore: i32): bool {
  if (scoreOf(start, end, offsetScore) <= held().score) return false;
  hold(start, end, offset, offsetScore);
  return true;
}
