// What each level selects. Windows are never larger than libzstd's, so levels to 19 stay within HTTP's 8 MiB.

import {
  DOUBLE_FAST,
  FAST,
  GREEDY,
  LAZY,
  LAZY2,
  ROW_FINDER,
  STAMP_FINDER,
  TREE_OPTIMAL,
  TREE_ULTRA,
  TREE_ULTRA2,
} from "../../assembly/encode/abi.js";
import type { Level } from "./options.js";

export interface LevelParameters {
  readonly windowLog: number;
  readonly chainLog: number;
  readonly hashLog: number;
  readonly searchLog: number;
  readonly minMatch: number;
  readonly targetLength: number;
  readonly strategy: number;
  /** Set where it is not the strategy's usual one. */
  readonly finder: number | undefined;
}

type LevelRow = readonly [
  windowLog: number,
  chainLog: number,
  hashLog: number,
  searchLog: number,
  minMatch: number,
  targetLength: number,
  strategy: number,
  finder?: number,
];

export const DEFAULT_LEVEL = 3;

// In each table, row 0 serves the negative levels.

const LARGE: readonly LevelRow[] = [
  [19, 12, 13, 1, 6, 1, FAST],
  [19, 13, 15, 1, 7, 2, FAST],
  [20, 15, 16, 1, 6, 0, FAST],
  [21, 16, 17, 1, 5, 0, DOUBLE_FAST],
  [21, 18, 18, 1, 5, 0, DOUBLE_FAST],
  [21, 16, 17, 2, 4, 0, LAZY, STAMP_FINDER],
  [21, 17, 18, 2, 4, 0, LAZY, STAMP_FINDER],
  [21, 17, 19, 3, 4, 0, LAZY, STAMP_FINDER],
  [21, 18, 19, 5, 4, 0, LAZY, STAMP_FINDER],
  [22, 18, 20, 5, 4, 0, LAZY, STAMP_FINDER],
  [22, 20, 20, 4, 5, 0, LAZY2],
  [22, 21, 21, 4, 5, 0, LAZY2],
  [22, 18, 21, 5, 5, 0, LAZY],
  [22, 20, 20, 5, 4, 256, TREE_OPTIMAL, ROW_FINDER],
  [22, 21, 21, 5, 4, 256, TREE_OPTIMAL, ROW_FINDER],
  [22, 22, 22, 5, 4, 256, TREE_OPTIMAL, ROW_FINDER],
  [22, 22, 22, 5, 5, 128, TREE_OPTIMAL],
  [23, 23, 22, 5, 4, 192, TREE_OPTIMAL],
  [23, 23, 22, 6, 3, 64, TREE_ULTRA],
  [23, 24, 22, 7, 3, 256, TREE_ULTRA2],
  [25, 25, 23, 7, 3, 256, TREE_ULTRA2],
  [26, 26, 24, 7, 3, 512, TREE_ULTRA2],
  [27, 27, 25, 9, 3, 999, TREE_ULTRA2],
];

/** Tables that stay in the cache matter more here than ones that hold a whole window. */
const UP_TO_2_MIB: readonly LevelRow[] = [
  ...LARGE.slice(0, 3),
  [21, 15, 17, 1, 5, 0, DOUBLE_FAST],
  [21, 17, 18, 1, 5, 0, DOUBLE_FAST],
  ...LARGE.slice(5, 7),
  [21, 17, 18, 3, 4, 0, LAZY, STAMP_FINDER],
  [21, 17, 19, 3, 4, 0, LAZY, STAMP_FINDER],
  [22, 17, 19, 5, 4, 0, LAZY, STAMP_FINDER],
  [22, 17, 19, 5, 4, 0, LAZY2, STAMP_FINDER],
  [22, 17, 20, 6, 4, 0, LAZY2, STAMP_FINDER],
  [22, 18, 20, 6, 4, 0, LAZY2, STAMP_FINDER],
  [22, 17, 19, 5, 4, 128, TREE_OPTIMAL, STAMP_FINDER],
  [22, 18, 19, 5, 4, 256, TREE_OPTIMAL, STAMP_FINDER],
  [22, 18, 20, 5, 4, 256, TREE_OPTIMAL, STAMP_FINDER],
  [22, 22, 20, 4, 5, 192, TREE_OPTIMAL],
  [23, 23, 20, 4, 4, 192, TREE_OPTIMAL],
  [23, 23, 20, 5, 3, 96, TREE_ULTRA],
  [23, 23, 19, 5, 3, 256, TREE_ULTRA2],
  [25, 23, 20, 6, 3, 256, TREE_ULTRA2],
  [26, 23, 20, 6, 3, 384, TREE_ULTRA2],
  [27, 23, 20, 7, 3, 999, TREE_ULTRA2],
];

/** Level -1 gains more from a larger table than it loses by a longer stride. */
const LARGE_AT_MINUS_ONE: LevelRow = [19, 12, 14, 1, 6, 2, FAST];

const UP_TO_256_KIB: readonly LevelRow[] = [
  [18, 12, 13, 1, 5, 1, FAST],
  [18, 13, 14, 1, 6, 0, FAST],
  [18, 14, 14, 1, 5, 0, DOUBLE_FAST],
  [18, 16, 16, 1, 4, 0, DOUBLE_FAST],
  [18, 16, 16, 2, 4, 0, LAZY, STAMP_FINDER],
  [18, 16, 16, 3, 4, 0, LAZY, STAMP_FINDER],
  [18, 16, 17, 3, 4, 0, LAZY, STAMP_FINDER],
  [18, 17, 17, 4, 4, 0, LAZY2, STAMP_FINDER],
  [18, 18, 18, 4, 4, 0, LAZY],
  [18, 18, 18, 4, 4, 0, LAZY2],
  [18, 17, 17, 5, 4, 0, LAZY2],
  [18, 18, 18, 6, 4, 0, LAZY2],
  [18, 18, 18, 8, 4, 0, LAZY2],
  [18, 17, 17, 4, 4, 128, TREE_OPTIMAL, ROW_FINDER],
  [18, 18, 17, 5, 3, 256, TREE_OPTIMAL, ROW_FINDER],
  [18, 18, 19, 5, 3, 96, TREE_ULTRA],
  [18, 19, 19, 6, 3, 128, TREE_ULTRA],
  [18, 19, 19, 8, 3, 256, TREE_ULTRA],
  [18, 19, 19, 6, 3, 128, TREE_ULTRA2],
  [18, 19, 19, 8, 3, 256, TREE_ULTRA2],
  [18, 19, 19, 10, 3, 512, TREE_ULTRA2],
  [18, 19, 19, 12, 3, 512, TREE_ULTRA2],
  [18, 19, 19, 13, 3, 999, TREE_ULTRA2],
];

const UP_TO_128_KIB: readonly LevelRow[] = [
  [17, 12, 12, 1, 5, 1, FAST],
  [17, 12, 13, 1, 6, 0, FAST],
  [17, 13, 15, 1, 5, 0, FAST],
  [17, 15, 16, 2, 5, 0, DOUBLE_FAST],
  [17, 17, 17, 2, 4, 0, DOUBLE_FAST],
  [17, 15, 16, 2, 4, 0, LAZY, STAMP_FINDER],
  [17, 16, 16, 3, 4, 0, LAZY, STAMP_FINDER],
  [17, 16, 16, 3, 4, 0, LAZY2],
  [17, 16, 16, 4, 4, 0, LAZY2],
  [17, 17, 17, 4, 4, 0, LAZY2],
  [17, 16, 16, 5, 4, 0, LAZY2],
  [17, 17, 17, 6, 4, 0, LAZY2],
  [17, 17, 17, 8, 4, 0, LAZY2],
  [17, 16, 16, 4, 4, 128, TREE_OPTIMAL, ROW_FINDER],
  [17, 17, 16, 5, 3, 256, TREE_OPTIMAL, ROW_FINDER],
  [17, 18, 17, 5, 3, 128, TREE_ULTRA],
  [17, 18, 17, 6, 3, 128, TREE_ULTRA],
  [17, 18, 17, 8, 3, 256, TREE_ULTRA],
  [17, 18, 17, 10, 3, 512, TREE_ULTRA],
  [17, 18, 17, 5, 3, 256, TREE_ULTRA2],
  [17, 18, 17, 7, 3, 512, TREE_ULTRA2],
  [17, 18, 17, 9, 3, 512, TREE_ULTRA2],
  [17, 18, 17, 11, 3, 999, TREE_ULTRA2],
];

const UP_TO_16_KIB: readonly LevelRow[] = [
  [14, 12, 13, 1, 5, 1, FAST],
  [14, 14, 15, 1, 5, 0, FAST],
  [14, 14, 15, 1, 4, 0, FAST],
  [14, 14, 15, 2, 4, 0, DOUBLE_FAST],
  [14, 14, 14, 4, 4, 0, GREEDY],
  [14, 14, 14, 3, 4, 0, LAZY],
  [14, 14, 14, 4, 4, 0, LAZY2],
  [14, 14, 14, 5, 4, 0, LAZY2],
  [14, 14, 14, 6, 4, 0, LAZY2],
  [14, 14, 14, 7, 4, 0, LAZY2],
  [14, 14, 14, 8, 4, 0, LAZY2],
  [14, 14, 14, 3, 4, 64, TREE_OPTIMAL, ROW_FINDER],
  [14, 14, 14, 4, 3, 128, TREE_OPTIMAL, ROW_FINDER],
  [14, 15, 14, 5, 3, 64, TREE_ULTRA],
  [14, 15, 15, 6, 3, 128, TREE_ULTRA],
  [14, 15, 15, 7, 3, 256, TREE_ULTRA],
  [14, 15, 15, 5, 3, 128, TREE_ULTRA2],
  [14, 15, 15, 6, 3, 128, TREE_ULTRA2],
  [14, 15, 15, 7, 3, 256, TREE_ULTRA2],
  [14, 15, 15, 8, 3, 256, TREE_ULTRA2],
  [14, 15, 15, 8, 3, 512, TREE_ULTRA2],
  [14, 15, 15, 9, 3, 512, TREE_ULTRA2],
  [14, 15, 15, 10, 3, 999, TREE_ULTRA2],
];

/** Level "max" searches as this one does. */
const TOP_LEVEL = 22;

function levelRow(level: Level, size: number): LevelRow {
  const table =
    size <= 16 << 10
      ? UP_TO_16_KIB
      : size <= 128 << 10
        ? UP_TO_128_KIB
        : size <= 256 << 10
          ? UP_TO_256_KIB
          : size <= 2 << 20
            ? UP_TO_2_MIB
            : LARGE;
  if (level === "max") return table[TOP_LEVEL];
  return level === -1 && size > 256 << 10 ? LARGE_AT_MINUS_ONE : table[Math.max(level, 0)];
}

/** What `level` selects for an input of `size` bytes, history included. */
export function levelParameters(level: Level, size: number): LevelParameters {
  const [windowLog, chainLog, hashLog, searchLog, minMatch, stride, strategy, finder] = levelRow(level, size);
  const targetLength = level === "max" ? stride : Math.max(-level, stride);
  return { windowLog, chainLog, hashLog, searchLog, minMatch, targetLength, strategy, finder };
}
