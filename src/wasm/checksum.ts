import { CHECKSUM_STATE_SIZE, MAX_BLOCK_SIZE } from "../../assembly/common/abi.js";
import { copyBytes } from "../common/bytes.js";
import { Workspace } from "./workspace.js";

/** The format's checksum, the low 32 bits of XXH64, for content that no single encoder or decoder sums. */
export class Checksum {
  private readonly workspace = new Workspace();

  constructor() {
    const { core, address } = this.workspace.prepare(CHECKSUM_STATE_SIZE);
    core.exports.resetChecksum(address);
  }

  update(bytes: Uint8Array, start: number, end: number): void {
    const { core, address } = this.workspace.allocation!;
    // The core's buffer for a block to decode is free between calls.
    for (; start < end; start += MAX_BLOCK_SIZE) {
      const size = Math.min(end - start, MAX_BLOCK_SIZE);
      copyBytes(core.bytes, core.blockInput, bytes, start, start + size);
      core.exports.updateChecksum(address, core.blockInput, size);
    }
  }

  digest(): number {
    const { core, address } = this.workspace.allocation!;
    return core.exports.digestChecksum(address) >>> 0;
  }

  /** Any later use throws, since the memory may be another's by then. */
  release(): void {
    this.workspace.release();
  }
}

export function checksumOf(content: Uint8Array): number {
  const checksum = new Checksum();
  checksum.update(content, 0, content.length);
  const digest = checksum.digest();
  checksum.release();
  return digest;
}
