// `zestd/train`

import type { Bytes } from "../common/bytes.js";
import { toInput } from "../compress/text.js";
import { CoverSearch } from "./cover.js";
import { buildDictionary, setId } from "./finalize.js";
import { selectBySelectivity } from "./legacy.js";
import {
  MAX_TRAINED_SIZE,
  readFinalizeOptions,
  readTrainOptions,
  type CoverSettings,
  type FinalizeOptions,
  type LegacySettings,
  type TrainOptions,
} from "./options.js";
import { Progress } from "./progress.js";
import { SampleParser } from "./sample-parser.js";
import { readSamples, SampleSet } from "./samples.js";
import { joinSegments } from "./segments.js";

export type { FinalizeOptions, TrainAlgorithm, TrainOptions } from "./options.js";
export type { TrainProgress } from "./progress.js";

/** Fewer cannot show what messages have in common. */
const MIN_TRAINING_SAMPLES = 5;
/** The bytes of samples beyond which the tables hardly change. */
const MAX_FITTING_SIZE = 1 << 20;

/** The segments, and the size of the dictionary that they are for. */
function selectSegments(
  parser: SampleParser,
  settings: CoverSettings | LegacySettings,
  progress: Progress,
): { segments: Uint8Array[]; maxSize: number } {
  if (settings.algorithm === "legacy")
    return { segments: selectBySelectivity(parser, settings, progress), maxSize: settings.maxSize };
  const search = new CoverSearch(parser, settings, progress);
  return { segments: search.run(), maxSize: search.maxSize };
}

/** Makes a dictionary in zstd's format for messages like `samples`. A string stands for its UTF-8. */
export function trainDictionary(samples: readonly (Bytes | string)[], options?: TrainOptions): Uint8Array {
  const settings = readTrainOptions(options);
  const { level, id, lengths, accel } = settings;
  const set = new SampleSet(readSamples(samples, MIN_TRAINING_SAMPLES, Math.max(...lengths)));
  const parser = new SampleParser(set, level);
  const progress = new Progress(settings.onProgress);
  const { segments, maxSize } = selectSegments(parser, settings, progress);
  const dictionary = buildDictionary(parser, joinSegments(segments), set.share(MAX_FITTING_SIZE, accel), maxSize);
  setId(dictionary, id);
  progress.finish();
  return dictionary;
}

/**
 * Makes a dictionary in zstd's format from content of your own, with entropy tables that suit `samples`.
 * Put the most useful content last: what does not fit `maxSize` is cut from the start.
 */
export function finalizeDictionary(
  content: Bytes | string,
  samples: readonly (Bytes | string)[],
  options?: FinalizeOptions,
): Uint8Array {
  const bytes = toInput(content, "content");
  const { maxSize, level, id } = readFinalizeOptions(options);
  if (maxSize === undefined && bytes.length > MAX_TRAINED_SIZE)
    throw new RangeError(`content must have at most ${MAX_TRAINED_SIZE} bytes, unless maxSize cuts it`);
  const set = new SampleSet(readSamples(samples, 1, 1));
  const fitted = set.share(MAX_FITTING_SIZE);
  return setId(buildDictionary(new SampleParser(set, level), bytes, fitted, maxSize ?? Infinity), id);
}
