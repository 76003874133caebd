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

// An engine would make each constant of the vector loop anew in every round, but it leaves a load where it is.
const LOOP_FLOATS = memory.data<f32>([C1, C2, C3, C4, 1, <f32>(1 << TERM_SHIFT), ROUNDER, 0], 4);
const LOOP_INTEGERS = memory.data<i32>([MANTISSA_MASK, EXPONENT_BIAS], 4);
const LOG_TOTAL = LOOP_FLOATS + 28;

/** The Shannon cost of the counts at `upper` minus those at `lower`. `symbolCount` is a multiple of 4. */
export function entropyCost(upper: usize, lower: usize, symbolCount: u32, total: u32): i32 {
  store<f32>(LOG_TOTAL, log2(<f32>(<i32>total)));
  let sum = 0;
  if (ASC_FEATURE_SIMD) {
    const c1 = v128.load32_splat(LOOP_FLOATS);
    const c2 = v128.load32_splat(LOOP_FLOATS + 4);
    const c3 = v128.load32_splat(LOOP_FLOATS + 8);
    const c4 = v128.load32_splat(LOOP_FLOATS + 12);
    const one = v128.load32_splat(LOOP_FLOATS + 16);
    const scale = v128.load32_splat(LOOP_FLOATS + 20);
    const rounder = v128.load32_splat(LOOP_FLOATS + 24);
    const logTotal = v128.load32_splat(LOG_TOTAL);
    const mantissaMask = v128.load32_splat(LOOP_INTEGERS);
    const bias = v128.load32_splat(LOOP_INTEGERS + 4);
    let sums = i32x4.splat(0);
    for (const end = upper + symbolCount * 4; upper < end; upper += 16, lower += 16) {
      const counts = f32x4.convert_i32x4_s(i32x4.sub(v128.load(upper), v128.load(lower)));
      const x = f32x4.sub(v128.or(v128.and(counts, mantissaMask), one), one);
      let series = f32x4.mul(x, f32x4.add(c3, f32x4.mul(x, c4)));
      series = f32x4.mul(x, f32x4.add(c1, f32x4.mul(x, f32x4.add(c2, series))));
      const exponents = i32x4.sub(i32x4.shr_s(counts, MANTISSA_BITS), bias);
      const bits = f32x4.sub(logTotal, f32x4.add(f32x4.convert_i32x4_s(exponents), series));
      const terms = f32x4.mul(f32x4.mul(counts, bits), scale);
      sums = i32x4.add(sums, i32x4.sub(f32x4.add(terms, rounder), rounder));
    }
    sum = sumOfLanes(sums);
  } else {
    for (let index: u32 = 0; index < symbolCount * 4; index += 4) {
      const count = <f32>(load<i32>(upper + index) - load<i32>(lower + index));
      if (count) sum += roundToInteger(count * (load<f32>(LOG_TOTAL) - log2(count)) * <f32>(1 << TERM_SHIFT));
    }
  }
  return sum << (COST_SHIFT - TERM_SHIFT);
}

/** The number of symbols whose count at `upper` exceeds that at `lower`. `symbolCount` is a multiple of 4. */
export function usedSymbols(upper: usize, lower: usize, symbolCount: u32): i32 {
  const end = upper + symbolCount * 4;
  if (ASC_FEATURE_SIMD) {
    let sums = i32x4.splat(0);
    for (; upper < end; upper += 16, lower += 16)
      sums = i32x4.sub(sums, i32x4.gt_s(v128.load(upper), v128.load(lower)));
    return sumOfLanes(sums);
  }
  let used = 0;
  for (; upper < end; upper += 4, lower += 4) used += i32(load<i32>(upper) > load<i32>(lower));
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
