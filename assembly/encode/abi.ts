// The encoder's numbers that the core and the shell share. Both compilers read this file,
// so it holds only untyped integer constants.

// Bytes to reserve for the encoder's structs. The core asserts them at compile time.
export const MATCH_INDEX_SIZE = 64;
export const ENCODER_STATE_SIZE = 2560;

export const FAST = 1;
export const DOUBLE_FAST = 2;
export const GREEDY = 3;
export const LAZY = 4;
export const LAZY2 = 5;
export const TREE_LAZY2 = 6;
export const TREE_OPTIMAL = 7;
export const TREE_ULTRA = 8;
export const TREE_ULTRA2 = 9;

// How a MatchIndex uses its two tables.
export const SINGLE_FINDER = 0;
export const DOUBLE_FINDER = 1;
export const STAMP_FINDER = 2;
export const CHAIN_FINDER = 3;
export const ROW_FINDER = 4;
export const TREE_FINDER = 5;

/** A row holds 2^4 entries. A finder that may try more candidates is deep, and uses longer hashes too. */
export const ROW_LOG = 4;
/** An entry of a row is a tag and a position. */
export const ROW_ENTRY_SIZE = 8;

/** A sequence in the core's store is three 32-bit words: literal length, match length, offset value. */
export const SEQUENCE_SIZE = 12;
export const MIN_MATCH_LENGTH = 3;
/** The most parts into which the splitter cuts a block. */
export const MAX_SEGMENTS = 64;
/** An entry of the long-distance table is a position and a fingerprint. */
export const LONG_ENTRY_SIZE = 8;
/** A long match is three 32-bit words: start, end, offset. */
export const LONG_MATCH_SIZE = 12;
/** A block with more has matches so short that the other finders do as well. */
export const MAX_LONG_MATCHES = 4096;
/** To be parsed many times, a block needs this much scratch memory for each byte, and for one more. */
export const SCRATCH_PER_BYTE = 64;
