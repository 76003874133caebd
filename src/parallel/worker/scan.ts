// Long mode for a frame that is split into jobs. A job sees only its own part of the window, so one session keeps
// all of it and finds the long matches for them all.

import { MAX_LONG_MATCHES, SINGLE_FINDER } from "../../../assembly/common/abi.js";
import { BlockEncoder } from "../../compress/block-encoder.js";
import type { IndexParameters, Parameters } from "../../compress/parameters.js";
import type { Digest } from "../../dictionary/digest.js";
import type { Handler } from "../protocol.js";
import { WORDS_PER_MATCH } from "./compress.js";

/** Nothing searches it, so it is as small as can be. */
const UNUSED_INDEX: Partial<IndexParameters> = { finder: SINGLE_FINDER, hashLog: 6, tripleLog: 0 };
/** A match resumes after an edit if as many bytes as this are the same again, within as many as the next. */
const MIN_RESUMED_LENGTH = 8;
const MAX_EDIT_SIZE = 64;

class LongScanner extends BlockEncoder {
  /** The offset of the last match. */
  private offset = 0;

  /** Adds the waiting bytes' list of matches to `lists`, and makes them history. */
  scan(lists: number[]): void {
    const { source, buffered } = this;
    const { exports, bytes } = this.core!;
    const count = exports.scanLongMatches(this.state, source, buffered, this.maxDistance);
    const found = new Uint32Array(bytes.buffer, exports.longMatchesAddress(), count * WORDS_PER_MATCH);
    const head = lists.push(0) - 1;
    const fullLength = lists.length + MAX_LONG_MATCHES * WORDS_PER_MATCH;
    // A dictionary goes out of reach between two blocks.
    if (this.offset > this.maxDistance) this.offset = 0;

    let position = source;
    for (let word = 0; word < found.length; word += WORDS_PER_MATCH) {
      this.resumeMatch(lists, fullLength - (found.length - word), position, found[word]);
      position = found[word + 1];
      this.offset = found[word + 2];
      lists.push(found[word] - source, position - source, this.offset);
    }
    this.resumeMatch(lists, fullLength, position, source + buffered);
    lists[head] = (lists.length - head - 1) / WORDS_PER_MATCH;
    this.advance();
  }

  /**
   * Follows the last match past small edits, from `position` to `end`. A single encoder would find these pieces as
   * repeats, but a job cannot, since it lacks the bytes that they repeat.
   */
  private resumeMatch(lists: number[], fullLength: number, position: number, end: number): void {
    const { offset, source } = this;
    const { bytes } = this.core!;
    if (offset === 0) return;
    for (let matchedEnd = position; position < end && lists.length < fullLength; position++) {
      const start = position;
      while (position < end && bytes[position] === bytes[position - offset]) position++;
      if (position - start >= MIN_RESUMED_LENGTH) lists.push(start - source, (matchedEnd = position) - source, offset);
      else if (position - matchedEnd > MAX_EDIT_SIZE) return;
    }
  }
}

export function openScan(parameters: Parameters, [digest]: Digest[]): Handler<"scan"> {
  const scanner = new LongScanner();
  const index = { ...parameters.index, ...UNUSED_INDEX };
  scanner.begin({ ...parameters, index, dictionaryIndex: undefined }, { prefix: digest }, false);
  return {
    *handle(job) {
      const lists: number[] = [];
      for (let start = job.start; start < job.end; start += parameters.blockSize) {
        scanner.append(job.bytes, start, Math.min(job.end, start + parameters.blockSize));
        scanner.scan(lists);
        yield;
      }
      return { ...job, longMatches: Uint32Array.from(lists) };
    },
    dispose: () => scanner.release(),
  };
}
