// Reorders a dictionary's segments by how the encoder uses them. assembly/train/ordering.ts says how.

import { CONTENT_HASH_LOG, LINK_SIZE, RANK_SIZE } from "../../assembly/train/abi.js";
import type { SampleParser } from "./sample-parser.js";
import { joinSegments } from "./segments.js";

/** Ordering takes time by the square of this, so any more segments stay at the start. */
const MAX_ORDERED_SEGMENTS = 4096;
/** The bytes of samples beyond which the order gets no better. */
const MAX_ORDERING_SIZE = 256 << 10;
const LOOKUP_ROOM = 8 << 20;

/** `accel` divides the samples that have a say. */
export function orderSegments(parser: SampleParser, segments: readonly Uint8Array[], accel = 1): Uint8Array[] {
  const samples = parser.set.share(MAX_ORDERING_SIZE, accel);
  const { trainer } = parser.set;
  const { exports } = trainer;
  const moving = segments.slice(-MAX_ORDERED_SEGMENTS);
  const content = joinSegments(moving);
  return trainer.withScratch(() => {
    const address = trainer.allocateCleared(content.length);
    trainer.bytes.set(content, address);
    exports.startOrdering(
      address,
      trainer.allocateCleared(4 << CONTENT_HASH_LOG),
      trainer.allocate(content.length * LINK_SIZE),
      trainer.allocate(moving.length * RANK_SIZE),
      trainer.allocate(LOOKUP_ROOM),
      LOOKUP_ROOM,
      parser.hasOneCandidate,
    );
    for (const { length } of moving) exports.indexSegment(length);
    parser.parse({ id: 0, content }, samples, exports.addLookups);
    const ordered = moving.map(() => moving[exports.takeLastSegment()]).reverse();
    return segments.slice(0, -moving.length).concat(ordered);
  });
}
