// Estimates of coded sizes. They steer the encoder, so both builds must get the same figures:
// floats see only exactly rounded operations, and sums are taken over integers.

import { MAX_FSE_STATES } from "../common/format";
import { Distribution } from "./state";

/** Costs are in 1/256 of a bit. */
export const COST_SHIFT: u32 = 8;
export const BIT: i32 = 1 << COST_SHIFT;
export const BYTE: i32 = 8 * BIT;
export const IMPOSSIBLE: i32 = 1 << 30;

// log2(1 + x) on [0, 1) is x * (C1 + x * (C2 + x * (C3 + x * C4))) to within 0.0002.
const C1: f32 = 1.4380676;
const C2: f32 = -0.674666;
const C3: f32 = 0.3179697;
const C4: f32 = -0.0813713;
const MANTISSA_BITS = 23;
const MANTISSA_MASK = (1 << MANTISSA_BITS) - 1;
const EXPONENT_BIAS = 127;
const ONE = EXPONENT_BIAS << MANTISSA_BITS;
/** Adding 1.5 * 2^23 leaves a float's rounded value in the low bits of its representation. */
const ROUNDER: f32 = 12582912;
/** Terms are rounded to 1/16 bit: those of a whole block then fit the rounder's 22 bits. */
const TERM_SHIFT: u32 = 4;


@inline
function log2(value: f32): f32 {
  const bits = reinterpret<i32>(value);
  const x = reinterpret<f32>((bits & MANTISSA_MASK) | ONE) - 1;
  return <f32>((bits >> MANTISSA_BITS) - EXPONENT_BIAS) + x * (C1 + x * (C2 + x * (C3 + x * C4)));
}


@inline
function roundToInteger(value: f32): i32 {
  return reinterpret<i32>(value + ROUNDER) - reinterpret<i32>(ROUNDER);
}

/** log2 of a count above 0, as a cost. */
@inline
export function logCost(count: u32): i32 {
  return roundToInteger(log2(<f32>(<i32>count)) * <f32>BIT);
}


@inline
export function sumOfLanes(sums: v128): i32 {
  return (
    i32x4.extract_lane(sums, 0) +
    i32x4.extract_lane(sums, 1) +
    i32x4.extract_lane(sums, 2) +
    i32x4.extract_lane(sums, 3)
  );
}

/** The Shannon cost of the counts at `upper` minus those at `lower`. `symbolCount` is a multiple of 4. */
export function entropyCost(upper: usize, lower: usize, symbolCount: u32, total: u32): i32 {
  const logTotal = log2(<f32>(<i32>total));
  const scale = <f32>(1 << TERM_SHIFT);
  let sum = 0;
  if (ASC_FEATURE_SIMD) {
    let sums = i32x4.splat(0);
    for (let index: u32 = 0; index < symbolCount * 4; index += 16) {
      const counts = f32x4.convert_i32x4_s(i32x4.sub(v128.load(upper + index), v128.load(lower + index)));
      const x = f32x4.sub(v128.or(v128.and(counts, i32x4.splat(MANTISSA_MASK)), i32x4.splat(ONE)), f32x4.splat(1));
      let series = f32x4.mul(x, f32x4.add(f32x4.splat(C3), f32x4.mul(x, f32x4.splat(C4))));
      series = f32x4.mul(x, f32x4.add(f32x4.splat(C1), f32x4.mul(x, f32x4.add(f32x4.splat(C2), series))));
      const exponents = i32x4.sub(i32x4.shr_s(counts, MANTISSA_BITS), i32x4.splat(EXPONENT_BIAS));
      const bits = f32x4.sub(f32x4.splat(logTotal), f32x4.add(f32x4.convert_i32x4_s(exponents), series));
      const terms = f32x4.mul(f32x4.mul(counts, bits), f32x4.splat(scale));
      sums = i32x4.add(sums, i32x4.sub(f32x4.add(terms, f32x4.splat(ROUNDER)), f32x4.splat(ROUNDER)));
    }
    sum = sumOfLanes(sums);
  } else {
    for (let index: u32 = 0; index < symbolCount * 4; index += 4) {
      const count = <f32>(load<i32>(upper + index) - load<i32>(lower + index));
      if (count) sum += roundToInteger(count * (logTotal - log2(count)) * scale);
    }
  }
  return sum << (COST_SHIFT - TERM_SHIFT);
}

/** The number of symbols whose count at `upper` exceeds that at `lower`. `symbolCount` is a multiple of 4. */
export function usedSymbols(upper: usize, lower: usize, symbolCount: u32): i32 {
  let used = 0;
  if (ASC_FEATURE_SIMD) {
    for (let index: u32 = 0; index < symbolCount * 4; index += 16) {
      used += popcnt(i32x4.bitmask(i32x4.gt_s(v128.load(upper + index), v128.load(lower + index))));
    }
  } else {
    for (let index: u32 = 0; index < symbolCount * 4; index += 4)
      used += i32(load<i32>(upper + index) > load<i32>(lower + index));
  }
  return used;
}

const STATE_LOGS = memory.data((MAX_FSE_STATES + 1) * 2, 2);

function fillStateLogs(): void {
  for (let states: u32 = 1; states <= MAX_FSE_STATES; states++) store<u16>(states << 1, logCost(states), STATE_LOGS);
}
fillStateLogs();

/** The cost of coding the counted symbols with `distribution`, or IMPOSSIBLE if it lacks one of them. */
export function distributionCost(distribution: Distribution, counts: usize, symbolCount: u32): i32 {
  if (symbolCount > distribution.symbolCount) return IMPOSSIBLE;
  const logStates = <i32>distribution.accuracy * BIT;
  let cost = 0;
  let missing = 0;
  for (let symbol: u32 = 0; symbol < symbolCount; symbol++) {
    const count = load<i32>(counts + (symbol << 2));
    const states = abs(distribution.probability(symbol));
    missing |= select(0, count, states);
    cost += count * (logStates - load<u16>(states << 1, STATE_LOGS));
  }
  return missing ? IMPOSSIBLE : cost;
}
