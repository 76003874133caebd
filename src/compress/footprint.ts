// The wasm memory that the encoder allocates, from the same layouts that it allocates by.

import { MAX_BLOCK_SIZE } from "../../assembly/common/abi.js";
import { align } from "../wasm/core.js";
import { layOutEncoder } from "./layout.js";
import { dictionaryIndexSize } from "./match-index.js";
import type { CompressSettings } from "./options.js";
import { chooseParameters, type Parameters } from "./parameters.js";

export function workspaceSize(parameters: Parameters): number {
  return align(layOutEncoder(parameters).size);
}

/** The index that a dictionary keeps for frames with these parameters. */
export function sharedIndexSize({ dictionaryIndex }: Parameters): number {
  return dictionaryIndex ? align(dictionaryIndexSize(dictionaryIndex)) : 0;
}

/** Room for a stream's first content, or for what that or any block is compressed to, with every header. */
export function streamBufferSize({ pledgedSize = Infinity }: CompressSettings): number {
  const size = Math.min(pledgedSize, MAX_BLOCK_SIZE);
  return align(size + (size >> 7) + 32);
}

/**
 * The most that `measure` gives for a stream. One that ends within its first block gets the
 * parameters for its size. Those grow with the size, except for steps where the size, alone or with
 * the history, passes a power of two, or a multiple of the history.
 */
export function largestOverStreams(settings: CompressSettings, measure: (parameters: Parameters) => number): number {
  const parameters = chooseParameters(settings, settings.pledgedSize);
  let largest = measure(parameters);
  if (settings.pledgedSize !== undefined) return largest;
  const { historySize } = parameters;
  for (let power = 1; power <= 8 * MAX_BLOCK_SIZE; power *= 2) {
    for (const size of [power, power - historySize, power * historySize]) {
      if (size > 0 && size <= MAX_BLOCK_SIZE) largest = Math.max(largest, measure(chooseParameters(settings, size)));
    }
  }
  return largest;
}
