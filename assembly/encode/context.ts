// What an encoder keeps between blocks.

import { ENTROPY_STATE_SIZE } from "../common/abi";
import { ENCODER_STATE_SIZE, MATCH_INDEX_SIZE } from "./abi";
import { EntropyState } from "../entropy/state";
import { MatchIndex } from "../match/match-index";
import { COUNTS_SIZE } from "./buffers";

const FIELDS_SIZE: u32 = 96;

/** The fields are followed by the match index, the entropy state and the optimal parser's counts. */
@unmanaged
export class Encoder {
  /** The start of the window buffer. Every byte from here to the current block is history. */
  historyStart: usize;
  strategy: u32;
  targetLength: u32;
  compressesLiterals: bool;
  /** Into how many segments the splitter divides a full block; 1 turns it off. */
  segmentCount: u32;
  /** The size that compressed blocks should stay near, or 0. */
  targetBlockSize: u32;
  hasStatistics: bool;
  /** Whether the last block was written as a counter. */
  wasCounter: bool;
  /** What a literal took in the last block that had many, or 0. See match/estimates.ts. */
  literalCost: i32;
  /** Memory for parsing each block many times, or 0 to parse it once. */
  scratch: usize;

  /** 0 without long-distance matching. */
  longTable: usize;
  longHashLog: u32;
  longBucketLog: u32;
  longMinMatch: u32;
  longRateLog: u32;
  /** The offset of a long match that ran to the end of the last block, or 0. */
  longOffset: u32;
  /** Where the prefix or dictionary that is recorded in the long table ends, or 0. */
  longHistoryEnd: usize;
  givenLongMatches: u32;


  @inline get index(): MatchIndex {
    if (offsetof<Encoder>() > FIELDS_SIZE) ERROR("FIELDS_SIZE is too small");
    return changetype<MatchIndex>(changetype<usize>(this) + FIELDS_SIZE);
  }


  @inline get entropy(): EntropyState {
    return changetype<EntropyState>(changetype<usize>(this) + FIELDS_SIZE + MATCH_INDEX_SIZE);
  }


  @inline get statistics(): usize {
    if (FIELDS_SIZE + MATCH_INDEX_SIZE + ENTROPY_STATE_SIZE + COUNTS_SIZE > <u32>ENCODER_STATE_SIZE)
      ERROR("ENCODER_STATE_SIZE");
    return changetype<usize>(this.entropy) + ENTROPY_STATE_SIZE;
  }
}
