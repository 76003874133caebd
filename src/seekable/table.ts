// Loads a seek table, and finds frames in it.

import { readNumber } from "../common/bytes.js";
import { ZstdError } from "../common/errors.js";
import { SKIPPABLE_HEADER_SIZE } from "../frame/header.js";
import {
  checkTableHeader,
  corruptTable,
  entrySize,
  FIELD_SIZE,
  FOOTER_SIZE,
  isPossibleFrame,
  readFooter,
  tableSize,
  type SeekTableEntry,
} from "./format.js";
import { PieceReader } from "./pieces.js";
import type { Source } from "./source.js";

/** A frame of a seekable file. Its bytes decode by themselves, with `decompress` or any other zstd decoder. */
export interface SeekableFrame extends SeekTableEntry {
  readonly index: number;
  /** Where it starts in the file. */
  readonly compressedOffset: number;
  /** Where its content starts in the whole content. */
  readonly contentOffset: number;
}

/** This much of the file's end is read at once, which saves a request for a table of up to 681 frames. */
const TAIL_SIZE = 8192;
/** Entries are checked, and take memory, as they arrive: this many at a time. */
const ENTRIES_PER_STEP = 4096;

export class SeekTable {
  /** Where each frame starts, and then where the last one ends. */
  private readonly compressedOffsets = [0];
  private readonly contentOffsets = [0];
  /** Empty if the table has none. */
  private readonly checksums: number[] = [];

  get frameCount(): number {
    return this.contentOffsets.length - 1;
  }

  get compressedSize(): number {
    return this.compressedOffsets[this.frameCount];
  }

  get contentSize(): number {
    return this.contentOffsets[this.frameCount];
  }

  frame(index: number): SeekableFrame {
    const compressedOffset = this.compressedOffsets[index];
    const contentOffset = this.contentOffsets[index];
    return {
      index,
      compressedOffset,
      compressedSize: this.compressedOffsets[index + 1] - compressedOffset,
      contentOffset,
      contentSize: this.contentOffsets[index + 1] - contentOffset,
      checksum: this.checksums.at(index),
    };
  }

  /**
   * The first frame of a range of the content, and the one after its last. The whole content also has the
   * empty frames at either end, so that reading everything checks every entry.
   */
  span(start: number, end: number): [first: number, limit: number] {
    if (start === 0 && end === this.contentSize) return [0, this.frameCount];
    return start < end ? [this.indexAt(start), this.indexAt(end - 1) + 1] : [0, 0];
  }

  addEntries(bytes: Uint8Array, hasChecksums: boolean): void {
    for (let offset = 0; offset < bytes.length; offset += entrySize(hasChecksums)) {
      const compressedSize = readNumber(bytes, offset, FIELD_SIZE);
      const contentSize = readNumber(bytes, offset + FIELD_SIZE, FIELD_SIZE);
      if (!isPossibleFrame(compressedSize, contentSize)) {
        throw corruptTable(`frame ${this.frameCount} cannot hold ${contentSize} bytes in ${compressedSize}`);
      }
      if (hasChecksums) this.checksums.push(readNumber(bytes, offset + 2 * FIELD_SIZE, FIELD_SIZE));
      this.compressedOffsets.push(this.compressedSize + compressedSize);
      this.contentOffsets.push(this.contentSize + contentSize);
    }
    if (this.contentSize > Number.MAX_SAFE_INTEGER) throw corruptTable("its content passes 2^53 bytes");
  }

  /** The frame that holds the byte at `position`: the last to start at or before it. */
  private indexAt(position: number): number {
    let low = 0;
    for (let high = this.frameCount - 1; low < high;) {
      const middle = Math.ceil((low + high) / 2);
      if (this.contentOffsets[middle] <= position) low = middle;
      else high = middle - 1;
    }
    return low;
  }
}

/** The file from `start` on, of which `tail` is the end. */
async function* restOfFile(source: Source, start: number, tail: Uint8Array): AsyncGenerator<Uint8Array> {
  const tailStart = source.size - tail.length;
  if (start < tailStart) yield* source.pieces(start, tailStart);
  yield tail.subarray(Math.max(start - tailStart, 0), -FOOTER_SIZE);
}

export async function loadSeekTable(source: Source, maxFrameCount: number): Promise<SeekTable> {
  const tailSize = Math.min(source.size, TAIL_SIZE);
  const tail = await PieceReader.use(source.pieces(source.size - tailSize, source.size), (input) =>
    input.take(tailSize),
  );
  const footer = readFooter(tail);
  const { frameCount, hasChecksums } = footer;
  const tableStart = source.size - tableSize(footer);
  if (tableStart < frameCount * SKIPPABLE_HEADER_SIZE) {
    throw corruptTable(`${frameCount} frames do not fit in a file of ${source.size} bytes`);
  }
  if (frameCount > maxFrameCount) {
    throw new ZstdError(
      "output_too_large",
      `The seek table has ${frameCount} frames, and the limit is ${maxFrameCount}: raise maxFrameCount to allow it`,
    );
  }

  const table = new SeekTable();
  await PieceReader.use(restOfFile(source, tableStart, tail), async (input) => {
    checkTableHeader(await input.take(SKIPPABLE_HEADER_SIZE), footer);
    while (table.frameCount < frameCount && table.compressedSize <= tableStart) {
      const count = Math.min(frameCount - table.frameCount, ENTRIES_PER_STEP);
      table.addEntries(await input.take(count * entrySize(hasChecksums)), hasChecksums);
    }
  });
  if (table.compressedSize !== tableStart) {
    throw corruptTable(`the sizes of its frames do not add up to the ${tableStart} bytes before it`);
  }
  return table;
}
