/** 2^exponent. The `**` operator is a call into the engine, which a small message would feel. */
export function powerOfTwo(exponent: number): number {
  return exponent < 31 ? 1 << exponent : 2 ** exponent;
}
