// The method of every figure: contenders in one process take turns, and each one's best round counts.

/**
 * Times each `run` of `contenders`, an object by name. The first round warms up, and its results go
 * to `verify`. Rounds then go on until there have been `minRounds` more and `seconds` have passed.
 * Returns the best time in seconds and the first result, by name.
 */
export async function race(contenders, { verify, minRounds = 3, seconds = 0.5 }) {
  const results = {};
  for (const [name, run] of Object.entries(contenders)) {
    const start = performance.now();
    const value = await run();
    results[name] = { seconds: (performance.now() - start) / 1000, value };
    await verify(value, name);
  }
  const deadline = performance.now() + seconds * 1000;
  for (let round = 0; round < minRounds || performance.now() < deadline; round++) {
    for (const [name, run] of Object.entries(contenders)) {
      const start = performance.now();
      const value = run();
      if (value instanceof Promise) await value;
      results[name].seconds = Math.min(results[name].seconds, (performance.now() - start) / 1000);
    }
  }
  return results;
}
