import { CHECKSUM_STATE_SIZE, MAX_BLOCK_SIZE } from "../../assembly/common/abi.js";
import { coreFor, free } from "../wasm/pool.js";

/** The low 32 bits of the XXH64 of `content`. */
export function checksumOf(content: Uint8Array): number {
  const core = coreFor(CHECKSUM_STATE_SIZE);
  const address = core.allocate(CHECKSUM_STATE_SIZE);
  core.exports.resetChecksum(address);
  for (let offset = 0; offset < content.length; offset += MAX_BLOCK_SIZE) {
    const block = content.subarray(offset, offset + MAX_BLOCK_SIZE);
    core.bytes.set(block, core.blockInput);
    core.exports.updateChecksum(address, core.blockInput, block.length);
  }
  const checksum = core.exports.digestChecksum(address) >>> 0;
  free({ core, address, size: CHECKSUM_STATE_SIZE });
  return checksum;
}
