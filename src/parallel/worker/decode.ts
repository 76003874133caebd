// The session that decodes.

import { MAX_BLOCK_SIZE } from "../../../assembly/common/abi.js";
import { allocateBytes } from "../../common/bytes.js";
import { ArraySink } from "../../common/sinks.js";
import { FrameDecoder } from "../../decompress/frame-decoder.js";
import type { Digest } from "../../dictionary/digest.js";
import { sharedDictionary } from "../../dictionary/placement.js";
import { toFault, type DecodeReply, type Fault, type Handler, type Sessions } from "../protocol.js";

const MAX_REPLY_SIZE = 4 << 20;
/** Room is made for content this many times the size of the input. */
const LIKELY_RATIO = 8;

export function openDecode(setup: Sessions["decode"]["setup"], digests: Digest[]): Handler<"decode"> {
  const dictionaries = digests.map(sharedDictionary);
  const skipped: DecodeReply["skipped"] = [];
  const decoder = new FrameDecoder();
  decoder.reset({
    ...setup.settings,
    dictionary: setup.hasDictionaryList ? new Map(dictionaries.map((one) => [one.digest.id, one])) : dictionaries[0],
    onSkippableFrame: setup.reportsSkipped ? (...report) => skipped.push(report) : undefined,
  });
  decoder.consumed = setup.position;

  let input: Uint8Array = new Uint8Array(0);
  let offset = 0;
  return {
    *handle(request) {
      if (request.input) [input, offset] = [request.input, 0];
      const wanted = request.input ? MAX_BLOCK_SIZE + (input.length + 1) * LIKELY_RATIO : Infinity;
      const size = Math.min(wanted, MAX_REPLY_SIZE);
      const bytes = request.spare && request.spare.length >= size ? request.spare : allocateBytes(size);
      const content = new ArraySink(bytes);
      let fault: Fault | undefined;
      try {
        for (; offset < input.length && content.length + MAX_BLOCK_SIZE <= bytes.length; yield) {
          offset = decoder.step(input, offset, content);
          decoder.blocks.drain(content);
        }
        if (request.isLast && offset === input.length) decoder.checkEnd();
      } catch (error) {
        fault = toFault(error);
      }
      return { bytes, end: content.length, hasMore: offset < input.length, skipped: skipped.splice(0), fault };
    },
    dispose: () => decoder.release(),
  };
}
