export const BLOCK_SIZE = 1 << 17;

/** The least and the greatest length of each of a field's codes, none above `limit`. */
export function rangeEnds({ baselines, extraBits }, limit) {
  const ends = baselines.flatMap((baseline, code) => [baseline, baseline + 2 ** extraBits[code] - 1]);
  return [...new Set(ends.map((length) => Math.min(length, limit)))];
}
