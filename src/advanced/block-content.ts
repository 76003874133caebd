import { MAX_BLOCK_SIZE } from "../../assembly/common/abi.js";
import { toBytes, type Bytes } from "../common/bytes.js";

/** The argument called `data`, which must fit in one block. */
export function toBlockContent(data: Bytes): Uint8Array {
  const bytes = toBytes(data, "data");
  if (bytes.length > MAX_BLOCK_SIZE)
    throw new RangeError(`data must have at most ${MAX_BLOCK_SIZE} bytes, not ${bytes.length}`);
  return bytes;
}
