// Finds where frames end in a stream, from their headers alone.

import { BLOCK_HEADER_SIZE, CHECKSUM_SIZE, MAX_FRAME_HEADER_SIZE } from "../../assembly/common/abi.js";
import { ZstdError } from "../common/errors.js";
import { blockAt, headerAt } from "../frame/inspect.js";

/** It reports no fault. After one, the frame never ends, and its decoder says what is wrong. */
export class FrameScanner {
  /** The start of a header, and how long that must be before it is read. */
  private readonly held = new Uint8Array(MAX_FRAME_HEADER_SIZE);
  private heldSize = 0;
  private needed = 1;
  /** The bytes to pass over before the next header. */
  private skipped = 0;
  private expectsBlock = false;
  private hasChecksum = false;

  constructor(private readonly magicSize: number) {}

  get isBetweenFrames(): boolean {
    return !this.expectsBlock && this.skipped === 0 && this.heldSize === 0;
  }

  /** Takes `bytes` from `offset`, which is not their end. Returns where the frame ends, or else they do. */
  scan(bytes: Uint8Array, offset: number): number {
    do {
      if (this.skipped > 0) {
        const size = Math.min(this.skipped, bytes.length - offset);
        this.skipped -= size;
        offset += size;
      } else {
        this.held[this.heldSize++] = bytes[offset++];
        if (this.heldSize === this.needed) this.takeHeader();
      }
    } while (offset < bytes.length && !this.isBetweenFrames);
    return offset;
  }

  private takeHeader(): void {
    try {
      if (this.expectsBlock) {
        const { size, isLast } = blockAt(this.held, 0);
        return this.expect(!isLast, size - BLOCK_HEADER_SIZE + (isLast && this.hasChecksum ? CHECKSUM_SIZE : 0));
      }
      const header = headerAt(this.held.subarray(0, this.heldSize), 0, this.magicSize);
      if (header.type === "incomplete") {
        this.needed = header.needed;
      } else if (header.type === "skippable") {
        this.expect(false, header.payloadSize);
      } else {
        this.hasChecksum = header.hasChecksum;
        this.expect(true, 0);
      }
    } catch (error) {
      if (!(error instanceof ZstdError)) throw error;
      this.skipped = Infinity;
    }
  }

  private expect(isBlock: boolean, after: number): void {
    this.expectsBlock = isBlock;
    this.needed = isBlock ? BLOCK_HEADER_SIZE : 1;
    this.skipped = after;
    this.heldSize = 0;
  }
}
