// The decoder's workspace:
//
//   | entropy state | checksum state | window, a ring | margin |
//
// The ring starts again when a block might not fit before its end. It has room for the window and
// two blocks, so a block and what it spills never reach the history that it may refer to.

import { DECODE_MARGIN, DECODER_STATE_SIZE, ENTROPY_STATE_SIZE, MAX_BLOCK_SIZE } from "../../assembly/common/abi.js";

export const CHECKSUM_OFFSET = ENTROPY_STATE_SIZE;
export const WINDOW_OFFSET = DECODER_STATE_SIZE;

export function blockSizeLimit(windowSize: number): number {
  return Math.min(windowSize, MAX_BLOCK_SIZE);
}

/** The most that the ring grows to. A frame that fits never wraps. */
export function ringSize(windowSize: number, contentSize = Infinity): number {
  return Math.min(contentSize, windowSize + 2 * blockSizeLimit(windowSize) + DECODE_MARGIN);
}

export function decoderWorkspaceSize(ring: number): number {
  return WINDOW_OFFSET + ring + DECODE_MARGIN;
}
