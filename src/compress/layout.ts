// The encoder's workspace:
//
//   | encoder | checksum | history, then content | margin | long table | shorts | heads | links | scratch |
//                        '------- window --------'        '------- cleared for each frame ----'
//
// The window comes first, so that a dictionary in it stays put from one message to the next. It is
// one run of memory: when it is full, its last `windowSize` bytes slide to its start.

import { CHECKSUM_STATE_SIZE, READ_MARGIN } from "../../assembly/common/abi.js";
import {
  CHAIN_FINDER,
  ENCODER_STATE_SIZE,
  LONG_ENTRY_SIZE,
  ROW_ENTRY_SIZE,
  ROW_FINDER,
  ROW_LOG,
  SCRATCH_PER_BYTE,
  SINGLE_FINDER,
} from "../../assembly/encode/abi.js";
import { powerOfTwo } from "../common/numbers.js";
import { align } from "../wasm/core.js";
import type { IndexParameters, Parameters } from "./parameters.js";

export const CHECKSUM_OFFSET = ENCODER_STATE_SIZE;
/** Matches are extended backwards 8 bytes at a time, so some bytes before the window must be readable. */
export const WINDOW_OFFSET = CHECKSUM_OFFSET + CHECKSUM_STATE_SIZE + 48;

/** The fastest levels feel a slide most, so their small windows get about this much more slack. */
const FAST_SLACK = 576 << 10;

/** Offsets from the start of an index's tables, which is where its table of short matches is. */
export interface IndexLayout {
  readonly heads: number;
  readonly links: number;
  /** The bytes to zero, from the short matches on. Chains and trees write a link before they read it, and the core clears tables of stamps. */
  readonly clearedSize: number;
  readonly size: number;
}

/** Offsets from the start of the workspace. */
export interface EncoderLayout {
  readonly windowCapacity: number;
  readonly longTable: number;
  readonly tables: number;
  readonly index: IndexLayout;
  readonly scratch: number;
  readonly size: number;
}

function linksSize({ finder, chainLog, searchLog }: IndexParameters): number {
  return finder === SINGLE_FINDER || (finder === ROW_FINDER && searchLog <= ROW_LOG) ? 0 : 4 * powerOfTwo(chainLog);
}

export function layOutIndex(parameters: IndexParameters): IndexLayout {
  const { finder, hashLog, shortLog } = parameters;
  const heads = shortLog > 0 ? 4 * powerOfTwo(shortLog) : 0;
  const links = heads + (finder === ROW_FINDER ? ROW_ENTRY_SIZE : 4) * powerOfTwo(hashLog);
  const size = links + linksSize(parameters);
  return { heads, links, clearedSize: finder >= CHAIN_FINDER ? links : heads, size };
}

export function layOutEncoder(parameters: Parameters): EncoderLayout {
  const { windowLog, blockSize, historySize, maxContentSize, longDistance } = parameters;
  const index = layOutIndex(parameters.index);
  const longTableSize = longDistance ? LONG_ENTRY_SIZE * powerOfTwo(longDistance.hashLog) : 0;

  // A slide moves the window and rewrites the tables. The slack spreads that over enough new content.
  const windowSize = powerOfTwo(windowLog);
  const usualSlack = Math.floor((windowSize + index.size + longTableSize) / 5);
  const slack = Math.max(
    usualSlack,
    Math.min(windowSize, (windowSize >>> 2) + FAST_SLACK, 2 * FAST_SLACK),
    2 * blockSize,
    1 << 14,
  );
  const windowCapacity = historySize + Math.min(maxContentSize, windowSize + slack + blockSize);

  const longTable = align(WINDOW_OFFSET + windowCapacity + READ_MARGIN);
  const tables = longTable + longTableSize;
  const scratch = tables + index.size;
  const scratchSize = parameters.refinesBlocks ? SCRATCH_PER_BYTE * (Math.min(blockSize, maxContentSize) + 1) : 0;
  return { windowCapacity, longTable, tables, index, scratch, size: scratch + scratchSize };
}
