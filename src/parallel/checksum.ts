import { CHECKSUM_STATE_SIZE, MAX_BLOCK_SIZE } from "../../assembly/common/abi.js";
import { copyBytes } from "../common/bytes.js";
import type { Allocation } from "../wasm/pool.js";
import { Workspace } from "../wasm/workspace.js";

/** The checksum of a frame whose content no single encoder sees. */
export class Checksum {
  private readonly workspace = new Workspace();
  private readonly state: Allocation = this.workspace.prepare(CHECKSUM_STATE_SIZE);

  constructor() {
    this.state.core.exports.resetChecksum(this.state.address);
  }

  update(bytes: Uint8Array, start: number, end: number): void {
    const { core, address } = this.state;
    // The core's buffer for a block to decode is free between calls.
    for (; start < end; start += MAX_BLOCK_SIZE) {
      const size = Math.min(end - start, MAX_BLOCK_SIZE);
      copyBytes(core.bytes, core.blockInput, bytes, start, start + size);
      core.exports.updateChecksum(address, core.blockInput, size);
    }
  }

  digest(): number {
    return this.state.core.exports.digestChecksum(this.state.address) >>> 0;
  }

  release(): void {
    this.workspace.release();
  }
}
