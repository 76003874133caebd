// Long mode for a frame that is split into jobs. A job sees only its own part of the window, so one session keeps
// all of it and finds the long matches for them all.

import { SINGLE_FINDER } from "../../../assembly/common/abi.js";
import { BlockEncoder } from "../../compress/block-encoder.js";
import type { IndexParameters, Parameters } from "../../compress/parameters.js";
import type { Digest } from "../../dictionary/digest.js";
import type { Handler } from "../protocol.js";
import { WORDS_PER_MATCH } from "./compress.js";

/** Nothing searches it, so it is as small as can be. */
const UNUSED_INDEX: Partial<IndexParameters> = { finder: SINGLE_FINDER, hashLog: 6, tripleLog: 0 };

class LongScanner extends BlockEncoder {
  private lastOffset = 0;
  private lists = new Uint32Array(0);
  private length = 0;

  /** Adds the waiting bytes' list of matches to the lists, and makes them history. */
  scan(): void {
    const { exports, bytes } = this.core!;
    const count = exports.scanLongMatches(this.state, this.source, this.buffered, this.maxDistance, this.lastOffset);
    const list = new Uint32Array(bytes.buffer, exports.sequencesAddress(), count * WORDS_PER_MATCH);
    const end = this.length + 1 + list.length;
    if (end > this.lists.length) {
      const grown = new Uint32Array(2 * end);
      grown.set(this.lists);
      this.lists = grown;
    }
    this.lists[this.length] = count;
    this.lists.set(list, this.length + 1);
    this.length = end;
    this.lastOffset = list.at(-1) ?? this.lastOffset;
    this.advance();
  }

  /** The lists of the blocks since the last call. */
  takeLists(): Uint32Array {
    const lists = this.lists.slice(0, this.length);
    this.length = 0;
    return lists;
  }
}

export function openScan(parameters: Parameters, [digest]: Digest[]): Handler<"scan"> {
  const scanner = new LongScanner();
  const index = { ...parameters.index, ...UNUSED_INDEX };
  scanner.begin({ ...parameters, index, dictionaryIndex: undefined }, { prefix: digest }, false);
  return {
    *handle(job) {
      for (let start = job.start; start < job.end; start += parameters.blockSize) {
        scanner.append(job.bytes, start, Math.min(job.end, start + parameters.blockSize));
        scanner.scan();
        yield;
      }
      return { ...job, longMatches: scanner.takeLists() };
    },
    dispose: () => scanner.release(),
  };
}
