// A caller's sequences, checked and placed in the content that they describe.

import { allocateBytes, copyBytes } from "../common/bytes.js";
import { forEachSequence, type Sequence } from "./sequences.js";

export class MatchPlan {
  // By sequence: where its match starts and ends in the content, and its offset. A delimiter's is empty.
  readonly starts: number[] = [];
  readonly ends: number[] = [];
  readonly offsets: number[] = [];
  /** The literals that the sequences take, and the content that they make. More literals may follow. */
  literalCount = 0;
  size = 0;
  /** The smallest window in which every match is allowed. */
  windowSize = 0;

  /** `history` is the dictionary's content, or the prefix. */
  constructor(
    sequences: readonly Sequence[],
    private readonly history: Uint8Array,
    maxWindowSize: number,
  ) {
    forEachSequence(sequences, (literalLength, matchLength, offset, index) => {
      const start = this.size + literalLength;
      const end = start + matchLength;
      if (offset > start + history.length)
        throw new RangeError(
          `sequences[${index}].offset is ${offset}, and only ${start + history.length} bytes come before its match`,
        );
      // All of the history is within reach until a window's worth of content has followed it.
      this.windowSize = Math.max(this.windowSize, Math.min(offset, end));
      if (this.windowSize > maxWindowSize)
        throw new RangeError(`sequences[${index}].offset is ${offset}, and windowLog allows ${maxWindowSize}`);
      this.starts.push(start);
      this.ends.push(end);
      this.offsets.push(offset);
      this.literalCount += literalLength;
      this.size = end;
    });
  }

  /** Throws unless every match is true of `content`: a false one would decode to other bytes. */
  verify(content: Uint8Array): void {
    if (this.size > content.length)
      throw new RangeError(`sequences make ${this.size} bytes, and source has only ${content.length}`);
    for (const [index, offset] of this.offsets.entries()) {
      for (let position = this.starts[index]; position < this.ends[index]; position++) {
        if (content[position] !== this.byteAt(content, position - offset))
          throw new RangeError(`The match of sequences[${index}] differs from source at byte ${position}`);
      }
    }
  }

  /** The content that the sequences make of `literals`. */
  execute(literals: Uint8Array): Uint8Array {
    if (this.literalCount > literals.length)
      throw new RangeError(`sequences take ${this.literalCount} literals, and literals has only ${literals.length}`);
    const content = allocateBytes(this.size + literals.length - this.literalCount);
    let position = 0;
    let taken = 0;
    for (const [index, offset] of this.offsets.entries()) {
      const literalLength = this.starts[index] - position;
      copyBytes(content, position, literals, taken, (taken += literalLength));
      for (position += literalLength; position < this.ends[index]; position++)
        content[position] = this.byteAt(content, position - offset);
    }
    copyBytes(content, position, literals, taken, literals.length);
    return content;
  }

  /** Negative positions are in the history. */
  private byteAt(content: Uint8Array, position: number): number {
    return position < 0 ? this.history[this.history.length + position] : content[position];
  }
}
