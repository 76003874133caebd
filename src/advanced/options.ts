// Each part of this entry point does only some of a compressor's work, and refuses the options of the rest.

import { checkOptions, type Check } from "../common/arguments.js";
import {
  COMPRESS_CHECKS,
  readCompressOptions,
  type CompressOptions,
  type CompressSettings,
} from "../compress/options.js";

/** The options that steer the search for matches. */
export const SEARCH_OPTIONS = [
  "longDistance",
  "hashLog",
  "chainLog",
  "searchLog",
  "minMatch",
  "targetLength",
  "useRowMatchFinder",
] as const;

/** The options that count both in the search and in the coding of a block. */
export const CODEC_OPTIONS = ["level", "strategy", "windowLog", "dictionary", "literalCompressionMode"] as const;

/** Reads `options`, which may have only those `names`. */
export function readSomeOptions(
  options: CompressOptions | undefined,
  names: readonly (keyof CompressOptions)[],
  isKept: boolean,
): CompressSettings {
  const checks = Object.fromEntries(names.map((name) => [name, COMPRESS_CHECKS[name]]));
  return readCompressOptions(checkOptions(options, checks as Record<keyof CompressOptions, Check>), isKept);
}
