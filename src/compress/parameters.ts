// Turns settings and a size into the parameters of one frame.

import { MAX_BLOCK_SIZE } from "../../assembly/common/abi.js";
import {
  CHAIN_FINDER,
  DOUBLE_FAST,
  DOUBLE_FINDER,
  FAST,
  LAZY,
  LAZY2,
  ROW_FINDER,
  ROW_LOG,
  SINGLE_FINDER,
  STAMP_FINDER,
  TREE_FINDER,
  TREE_LAZY2,
  TREE_OPTIMAL,
  TREE_ULTRA,
} from "../../assembly/encode/abi.js";
import { powerOfTwo } from "../common/numbers.js";
import { MAX_WINDOW_LOG, MIN_WINDOW_LOG } from "../frame/header.js";
import { DEFAULT_LEVEL, levelParameters, type LevelParameters } from "./levels.js";
import { STRATEGIES, type CompressSettings, type LongDistanceOptions } from "./options.js";

/** The shape of a MatchIndex. */
export interface IndexParameters {
  readonly finder: number;
  readonly hashLog: number;
  readonly chainLog: number;
  readonly searchLog: number;
  readonly minMatch: number;
  /** 0 for no table of short matches. */
  readonly shortLog: number;
}

export interface Parameters {
  readonly strategy: number;
  readonly windowLog: number;
  readonly targetLength: number;
  readonly index: IndexParameters;
  /** Set when the dictionary is searched through an index of its own, which frames share. */
  readonly dictionaryIndex: IndexParameters | undefined;
  readonly longDistance: Required<LongDistanceOptions> | undefined;
  /** Whether each block is parsed many times, to keep the smallest result. */
  readonly refinesBlocks: boolean;
  readonly compressesLiterals: boolean;
  readonly segmentCount: number;
  /** 0 for none. */
  readonly targetBlockSize: number;
  readonly blockSize: number;
  /** The bytes of dictionary or prefix. */
  readonly historySize: number;
  /** The most content that the frame can have: Infinity if its size is unknown. */
  readonly maxContentSize: number;
}

/** Also the largest window that decoders accept by default. */
const LONG_WINDOW_LOG = 27;
const MIN_TABLE_LOG = 6;
/** Up to this reach, hash chains stay in the cache and beat rows. */
const MAX_CHAIN_REACH_LOG = 11;
const MAX_ENLARGED_LOG = 16;
/** `lazy` with a table this large is as slow as `lazy2`, and can afford as dense a search for long matches. */
const THOROUGH_HASH_LOG = 20;
const MAX_SHORT_LOG = 17;
/** A row's number and its tag share a 32-bit hash. */
const MAX_ROW_TABLE_LOG = 28;
/** By blockSplitterLevel, and then by strategy for level 0. */
const SEGMENT_COUNTS = [0, 1, 2, 4, 16, 32, 64];
const SPLITTER_LEVELS = [0, 2, 3, 4, 4, 4, 5, 6, 6, 6];
/** A block needs this much content for each segment, unless the strategy is slow enough to hide the cost. */
const MIN_CHEAP_SEGMENT_SIZE = 8192;

/** The least n for which `size` is at most 2^n. */
export function ceilLog2(size: number): number {
  return size <= 1 ? 0 : size > 2 ** 32 ? 33 : 32 - Math.clz32(size - 1);
}

function clamp(value: number, min: number, max: number): number {
  return Math.min(Math.max(value, min), max);
}

function chooseFinder(settings: CompressSettings, row: LevelParameters, strategy: number, reachLog: number): number {
  if (strategy === FAST) return SINGLE_FINDER;
  if (strategy === DOUBLE_FAST) return DOUBLE_FINDER;
  if (strategy === TREE_LAZY2) return TREE_FINDER;
  const { useRowMatchFinder, dictionary } = settings;
  if (useRowMatchFinder) return ROW_FINDER;
  // A level's own finder goes with its own strategy. Stamps cannot search a dictionary's index, so rows stand in.
  const levelFinder = useRowMatchFinder === undefined && strategy === row.strategy ? row.finder : undefined;
  if (levelFinder !== undefined) return dictionary === undefined ? levelFinder : ROW_FINDER;
  if (strategy >= TREE_OPTIMAL) return TREE_FINDER;
  return (useRowMatchFinder ?? reachLog > MAX_CHAIN_REACH_LOG) ? ROW_FINDER : CHAIN_FINDER;
}

/** Tables for positions that span 2^reachLog bytes: no larger than those can fill. */
function chooseIndex(
  settings: CompressSettings,
  row: LevelParameters,
  strategy: number,
  reachLog: number,
): IndexParameters {
  const finder = chooseFinder(settings, row, strategy, reachLog);
  // Rows that stand in for a level's stamps do without a second table, so that the level needs no more memory.
  const standsIn = row.finder === STAMP_FINDER && finder === ROW_FINDER;
  const searchLog = settings.searchLog ?? (standsIn ? Math.min(row.searchLog, ROW_LOG) : row.searchLog);
  const minMatch = settings.minMatch ?? row.minMatch;
  const maxHashLog = finder === ROW_FINDER ? Math.min(reachLog, MAX_ROW_TABLE_LOG) : reachLog + 1;
  return {
    finder,
    hashLog: Math.max(Math.min(settings.hashLog ?? row.hashLog, maxHashLog), MIN_TABLE_LOG),
    // A tree has two links for each position.
    chainLog: Math.max(
      Math.min(
        settings.chainLog ?? row.chainLog,
        finder === TREE_FINDER ? reachLog + 1 : Math.min(reachLog, maxHashLog),
      ),
      MIN_TABLE_LOG,
    ),
    searchLog,
    minMatch,
    shortLog:
      strategy >= TREE_OPTIMAL && (minMatch === 3 || finder === ROW_FINDER)
        ? clamp(reachLog, MIN_TABLE_LOG, finder === ROW_FINDER ? MAX_SHORT_LOG - 1 : MAX_SHORT_LOG)
        : 0,
  };
}

/** A dictionary's index is built once, so the fast finders can afford it tables that lose few positions. */
function chooseSharedIndex(
  settings: CompressSettings,
  row: LevelParameters,
  strategy: number,
  reachLog: number,
): IndexParameters {
  const index = chooseIndex(settings, row, strategy, reachLog);
  const leastLog = strategy <= DOUBLE_FAST ? Math.min(reachLog - 1, MAX_ENLARGED_LOG) : 0;
  return {
    finder: index.finder,
    hashLog: settings.hashLog === undefined ? Math.max(index.hashLog, leastLog) : index.hashLog,
    chainLog: index.chainLog,
    searchLog: index.searchLog,
    minMatch: index.minMatch,
    shortLog: 0,
  };
}

/** log2 of how many bytes of history an index can usefully hold. */
export function indexCapacityLog({ finder, hashLog, chainLog }: IndexParameters): number {
  return finder === TREE_FINDER ? Math.max(chainLog - 1, hashLog) : hashLog + 2;
}

function chooseLongDistance(
  options: LongDistanceOptions,
  strategy: number,
  index: IndexParameters,
  reachLog: number,
): Required<LongDistanceOptions> {
  const isThorough = strategy >= LAZY2 || (strategy === LAZY && index.hashLog >= THOROUGH_HASH_LOG);
  const usualRateLog = strategy >= TREE_OPTIMAL ? 5 : isThorough ? 6 : 7;
  const hashRateLog =
    options.hashRateLog ?? (options.hashLog === undefined ? usualRateLog : clamp(reachLog - options.hashLog, 0, 25));
  const hashLog = Math.max(Math.min(options.hashLog ?? reachLog - hashRateLog, reachLog), MIN_TABLE_LOG);
  return {
    hashLog,
    hashRateLog,
    minMatch: options.minMatch ?? (strategy >= TREE_ULTRA ? 32 : 64),
    bucketSizeLog: Math.min(options.bucketSizeLog ?? (isThorough ? 4 : 3), hashLog),
  };
}

/** A delta needs the whole prefix in reach. That holds while the content fits the window, and after that by offset. */
function deltaWindowLog(prefixSize: number, size: number): number {
  const forPrefix = ceilLog2(prefixSize + prefixSize / 8);
  return Math.min(
    size === Infinity ? forPrefix : clamp(ceilLog2(size), forPrefix, Math.max(forPrefix, LONG_WINDOW_LOG)),
    MAX_WINDOW_LOG,
  );
}

/** `contentSize` is exact, or undefined for a stream of unknown size. */
export function chooseParameters(settings: CompressSettings, contentSize: number | undefined): Parameters {
  const { dictionary, prefix, longDistance } = settings;
  const level = settings.level || DEFAULT_LEVEL;
  const size = contentSize ?? settings.srcSizeHint ?? Infinity;
  const historySize = (prefix ?? dictionary?.digest)?.content.length ?? 0;
  const row = levelParameters(level, size + historySize);
  const strategy = settings.strategy ? STRATEGIES.indexOf(settings.strategy) + 1 : row.strategy;
  const targetLength = settings.targetLength ?? row.targetLength;

  let windowLog =
    settings.windowLog ??
    Math.max(longDistance ? LONG_WINDOW_LOG : row.windowLog, prefix ? deltaWindowLog(historySize, size) : 0);
  // A hint does not shrink a window that was asked for: the stream may turn out longer.
  if (contentSize !== undefined || settings.windowLog === undefined) {
    windowLog = clamp(ceilLog2(contentSize ?? size + historySize), MIN_WINDOW_LOG, windowLog);
  }
  const windowSize = powerOfTwo(windowLog);
  const blockSize = Math.min(windowSize, settings.maxBlockSize ?? MAX_BLOCK_SIZE);

  // Searching two indexes is slower, so long content records the dictionary in its own.
  const sharesIndex = dictionary !== undefined && historySize > 0 && (size === Infinity || size <= 4 * historySize);
  const reach = Math.min(size, windowSize) + (sharesIndex ? 0 : historySize);
  // The fast finders record few positions, and clearing their tables is much of a short frame's time. Beside a
  // dictionary's index, a message's own finds less still.
  const isSparse = strategy === DOUBLE_FAST || (sharesIndex && size <= historySize);
  const unusedLog = strategy > DOUBLE_FAST ? 0 : isSparse ? 2 : 1;
  const index = chooseIndex(settings, row, strategy, ceilLog2(reach) - unusedLog);
  // A full index has lost some of its history, and stamps lose it sooner, as a position takes several.
  const needsLongDistance = prefix
    ? ceilLog2(historySize) > indexCapacityLog(index) - (index.finder === STAMP_FINDER ? 4 : 2)
    : strategy >= TREE_OPTIMAL && windowLog >= LONG_WINDOW_LOG;
  const longReachLog = ceilLog2(Math.min(size, windowSize) + historySize);

  const literalMode = settings.literalCompressionMode ?? "auto";
  const isUltraFast = level !== "max" && level < 0 && strategy === FAST;
  let segmentCount = SEGMENT_COUNTS[settings.blockSplitterLevel || (isUltraFast ? 1 : SPLITTER_LEVELS[strategy])];
  if (!settings.blockSplitterLevel && strategy < TREE_LAZY2)
    segmentCount = clamp(Math.floor(size / MIN_CHEAP_SEGMENT_SIZE), 1, segmentCount);

  return {
    strategy,
    windowLog,
    targetLength,
    index,
    dictionaryIndex: sharesIndex ? chooseSharedIndex(settings, row, strategy, ceilLog2(historySize)) : undefined,
    longDistance:
      (longDistance ?? needsLongDistance)
        ? chooseLongDistance(typeof longDistance === "object" ? longDistance : {}, strategy, index, longReachLog)
        : undefined,
    refinesBlocks: level === "max" && strategy >= TREE_OPTIMAL,
    compressesLiterals: literalMode === "auto" ? !isUltraFast : literalMode === "huffman",
    segmentCount,
    targetBlockSize: settings.targetCBlockSize ?? 0,
    blockSize,
    historySize,
    maxContentSize: contentSize ?? Infinity,
  };
}
