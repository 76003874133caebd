// The numbers that the trainer and its shell share. Both compilers read this file,
// so it holds only untyped integer constants.

// Bytes to reserve for each element of the trainer's arrays.
export const OCCURRENCE_SIZE = 8;
export const DMER_SIZE = 8;
export const WEIGHT_SIZE = 2;
export const REGION_SIZE = 8;
export const RANK_SIZE = 16;
export const LINK_SIZE = 8;

/** The greatest `k`: distances within a segment fit 16 bits. */
export const MAX_SEGMENT_SIZE = 65535;
/** log2 of the 32-bit entries in the table that indexes a dictionary's content. */
export const CONTENT_HASH_LOG = 17;
