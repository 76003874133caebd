// Parses a block into sequences with the encoder's strategy.

import { DOUBLE_FAST, FAST, GREEDY, LAZY2, LONG_MATCH_SIZE, SEQUENCE_SIZE, TREE_OPTIMAL } from "../common/abi";
import { SEQUENCES } from "../encode/buffers";
import { Encoder } from "../encode/context";
import { parseDoubleFast, parseDoubleFastWithDictionary } from "./double-fast";
import { parseFast, parseFastWithDictionary } from "./fast";
import { MatchIndex } from "./index";
import { parseLazy } from "./lazy";
import { findLongMatches, LONG_MATCHES, LongMatch } from "./long-distance";
import { parseOptimal } from "./optimal";
import { parser, Sequence } from "./sequence";

function startBlock(encoder: Encoder, start: usize, size: u32, maxDistance: u32, dictionary: MatchIndex): void {
  const state = parser();
  state.next = SEQUENCES;
  state.historyStart = encoder.historyStart;
  state.blockEnd = start + size;
  state.maxDistance = maxDistance;
  state.dictionary = dictionary;
  state.loadRepeats(encoder.entropy, <u32>(start - state.floor(start)));
}

/** Parses the bytes between two long matches, with any strategy but the optimal ones. */
function parseGap(encoder: Encoder, start: usize, end: usize): usize {
  const index = encoder.index;
  const hasDictionary = parser().hasDictionary;
  if (encoder.strategy == <u32>FAST) {
    const stride = max<u32>(encoder.targetLength, 1) + 1;
    return hasDictionary ? parseFastWithDictionary(index, start, end, stride) : parseFast(index, start, end, stride);
  }
  if (encoder.strategy == <u32>DOUBLE_FAST) {
    return hasDictionary ? parseDoubleFastWithDictionary(index, start, end) : parseDoubleFast(index, start, end);
  }
  return parseLazy(index, start, end, min<u32>(encoder.strategy, LAZY2) - GREEDY);
}

/** Fills SEQUENCES for the `size` bytes at `start`, and returns how many literals follow the last one. */
export function parseBlock(encoder: Encoder, start: usize, size: u32, maxDistance: u32, dictionary: MatchIndex): u32 {
  const end = start + size;
  startBlock(encoder, start, size, maxDistance, dictionary);
  findLongMatches(encoder, start, end);
  // Of blocks that were passed over, only the end is worth recording.
  const index = encoder.index;
  if (start - index.next > 1024) index.next = start - 256;
  if (encoder.strategy >= <u32>TREE_OPTIMAL)
    return <u32>(
      (end -
        parseOptimal(
          encoder,
          start,
          end,
          index.next == start && (start == encoder.historyStart || parser().hasDictionary),
        ))
    );

  let afterLongMatch: usize = 0;
  for (let record = LONG_MATCHES; ; record += LONG_MATCH_SIZE) {
    const long = changetype<LongMatch>(record);
    const anchor = parseGap(encoder, start, min(long.start, end));
    if (!long.offset) return <u32>(end - anchor);
    // The parsers must not follow a given match to before the history, but the next given match may repeat it.
    if (parser().next == afterLongMatch) parser().first = changetype<LongMatch>(record - LONG_MATCH_SIZE).offset;
    parser().append(<u32>(long.start - anchor), <u32>(long.end - long.start), long.offset);
    parser().forgetBeyond(<u32>(long.start - encoder.historyStart));
    afterLongMatch = parser().next;
    start = long.end;
  }
  return 0;
}

/** Only fills LONG_MATCHES for the `size` bytes at `start`, and returns their number. */
export function scanLongMatches(encoder: Encoder, start: usize, size: u32, maxDistance: u32): u32 {
  startBlock(encoder, start, size, maxDistance, changetype<MatchIndex>(0));
  return findLongMatches(encoder, start, start + size);
}

/** The number of sequences in SEQUENCES. */
export function sequenceCount(): u32 {
  return <u32>(parser().next - SEQUENCES) / SEQUENCE_SIZE;
}

/**
 * Takes `count` sequences that the shell checked and put in SEQUENCES, with plain offsets in place
 * of offset values, as if a parser had found them.
 */
export function adoptSequences(encoder: Encoder, count: u32): void {
  parser().next = SEQUENCES;
  parser().loadRepeats(encoder.entropy, u32.MAX_VALUE);
  for (; count; count--) {
    const sequence = changetype<Sequence>(parser().next);
    parser().append(sequence.literalLength, sequence.matchLength, sequence.offsetValue);
  }
}

/** Replaces the offset values in SEQUENCES with plain offsets, and moves the encoder's repeat offsets past them. */
export function resolveSequences(encoder: Encoder): void {
  parser().loadRepeats(encoder.entropy, u32.MAX_VALUE);
  for (let record = SEQUENCES; record < parser().next; record += SEQUENCE_SIZE) {
    const sequence = changetype<Sequence>(record);
    parser().follow(parser(), sequence.offsetValue, sequence.literalLength != 0);
    sequence.offsetValue = parser().first;
  }
  parser().saveRepeats(encoder.entropy);
}
