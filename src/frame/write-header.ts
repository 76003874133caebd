// Writes frame headers (RFC 8878, section 3.1.1.1).

import { writeNumber } from "../common/bytes.js";
import { powerOfTwo } from "../common/numbers.js";
import {
  CHECKSUM_FLAG,
  FRAME_MAGIC,
  MAGIC_SIZE,
  MIN_WINDOW_LOG,
  SINGLE_SEGMENT_FLAG,
  TWO_BYTE_SIZE_BASE,
} from "./header.js";

export interface HeaderFields {
  hasMagic: boolean;
  windowLog: number;
  contentSize: number | undefined;
  dictionaryId: number;
  hasChecksum: boolean;
}

/** Writes the shortest header so that it ends at `end`, where the first block starts. Returns its start. */
export function writeHeaderBefore(bytes: Uint8Array, end: number, fields: HeaderFields): number {
  const { contentSize, dictionaryId } = fields;
  const isSingleSegment = contentSize !== undefined && contentSize <= powerOfTwo(fields.windowLog);
  let descriptor = (isSingleSegment ? SINGLE_SEGMENT_FLAG : 0) | (fields.hasChecksum ? CHECKSUM_FLAG : 0);
  let start = end;

  if (contentSize !== undefined) {
    // A one-byte size needs a single segment, which every size that small has.
    const flag =
      contentSize < TWO_BYTE_SIZE_BASE
        ? 0
        : contentSize < TWO_BYTE_SIZE_BASE + 0x10000
          ? 1
          : contentSize < 2 ** 32
            ? 2
            : 3;
    descriptor |= flag << 6;
    writeNumber(bytes, (start -= 1 << flag), 1 << flag, flag === 1 ? contentSize - TWO_BYTE_SIZE_BASE : contentSize);
  }
  if (dictionaryId > 0) {
    const flag = dictionaryId < 0x100 ? 1 : dictionaryId < 0x10000 ? 2 : 3;
    descriptor |= flag;
    writeNumber(bytes, (start -= 1 << (flag - 1)), 1 << (flag - 1), dictionaryId);
  }
  if (!isSingleSegment) bytes[--start] = (fields.windowLog - MIN_WINDOW_LOG) << 3;
  bytes[--start] = descriptor;
  if (fields.hasMagic) writeNumber(bytes, (start -= MAGIC_SIZE), MAGIC_SIZE, FRAME_MAGIC);
  return start;
}
