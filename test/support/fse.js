// FSE, straight from RFC 8878, section 4.1. A distribution is `{ accuracy, probabilities }`, where
// -1 is the probability "less than 1". Accuracy 0 stands for a single repeated symbol.

import { bitsAt, highBit, packBits } from "./bits.js";

export function singleSymbol(symbol) {
  return { accuracy: 0, probabilities: [...Array(symbol).fill(0), 1] };
}

/** A distribution that covers `symbols`, roughly in proportion. It has at least two, as the format asks. */
export function distributionFor(symbols, accuracy) {
  const counts = [];
  for (const symbol of symbols) counts[symbol] = (counts[symbol] ?? 0) + 1;
  if (counts.filter(Boolean).length === 1) counts[symbols[0] ? 0 : 1] = 1;
  const spare = 2 ** accuracy - counts.filter(Boolean).length;
  const probabilities = Array.from(counts, (count) =>
    count ? 1 + Math.floor((spare * count) / (symbols.length + 1)) : 0,
  );
  probabilities[symbols[0]] += 2 ** accuracy - probabilities.reduce((sum, states) => sum + states);
  return { accuracy, probabilities };
}

/** With `remaining` states to give out, the first `shortValues` values take `shortBits`, and the others one more. */
function valueCoding(remaining) {
  const shortBits = highBit(remaining + 1);
  return { shortBits, shortValues: 2 ** (shortBits + 1) - 2 - remaining };
}

export function describeDistribution({ accuracy, probabilities }) {
  const fields = [[accuracy - 5, 4]];
  for (let symbol = 0, remaining = 2 ** accuracy; remaining > 0 && symbol < probabilities.length;) {
    const probability = probabilities[symbol++];
    const { shortBits, shortValues } = valueCoding(remaining);
    const value = probability + 1;
    if (value < shortValues) fields.push([value, shortBits]);
    else fields.push([value < 2 ** shortBits ? value : value + shortValues, shortBits + 1]);
    remaining -= Math.abs(probability);
    if (probability !== 0) continue;
    let zeros = 0;
    for (; probabilities[symbol] === 0; symbol++) zeros++;
    for (; zeros >= 0; zeros -= 3) fields.push([Math.min(zeros, 3), 2]);
  }
  return packBits(fields);
}

/** The distribution that `bytes` start with, and the `size` of its description. */
export function readDistribution(bytes) {
  let position = 0;
  const read = (count) => bitsAt(bytes, (position += count) - count, count);
  const accuracy = read(4) + 5;
  const probabilities = [];
  for (let remaining = 2 ** accuracy; remaining > 0;) {
    const { shortBits, shortValues } = valueCoding(remaining);
    let value = read(shortBits);
    if (value >= shortValues && read(1)) value += 2 ** shortBits - shortValues;
    probabilities.push(value - 1);
    remaining -= Math.abs(value - 1);
    for (let zeros = 3; value === 1 && zeros === 3;) probabilities.push(...Array((zeros = read(2))).fill(0));
  }
  return { accuracy, probabilities, size: Math.ceil(position / 8) };
}

/** For each state: its symbol, and the `bits` to read and add to `base` for the next state. */
export function decodingTable({ accuracy, probabilities }) {
  const size = 2 ** accuracy;
  const symbols = Array(size);
  let limit = size;
  for (const [symbol, probability] of probabilities.entries()) if (probability === -1) symbols[--limit] = symbol;
  let state = 0;
  for (const [symbol, probability] of probabilities.entries()) {
    for (let taken = 0; taken < probability; taken++) {
      symbols[state] = symbol;
      do state = (state + (size >> 1) + (size >> 3) + 3) % size;
      while (state >= limit);
    }
  }
  const ranks = probabilities.map(Math.abs);
  return symbols.map((symbol) => {
    const rank = ranks[symbol]++;
    const bits = accuracy - highBit(rank);
    return { symbol, bits, base: (rank << bits) - size };
  });
}

/**
 * One `[value, bitCount]` field for each symbol, in reading order: the first state, then the update
 * that leads to each later symbol. The last state is its symbol's lowest, which has the most bits.
 */
export function stateFields(distribution, symbols) {
  const statesOf = distribution.probabilities.map(() => []);
  for (const [state, entry] of decodingTable(distribution).entries()) statesOf[entry.symbol].push({ state, ...entry });
  const fields = [];
  let next;
  for (const symbol of symbols.toReversed()) {
    const entry = statesOf[symbol]?.find(({ base, bits }) => next === undefined || (next - base) >> bits === 0);
    if (!entry) throw new RangeError(`The distribution lacks the symbol ${symbol}`);
    if (next !== undefined) fields.push([next - entry.base, entry.bits]);
    next = entry.state;
  }
  return [[next, distribution.accuracy], ...fields.reverse()];
}
