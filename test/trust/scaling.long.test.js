import { expect, test } from "vitest";
import { runCapped } from "./capped.js";

/** Linear growth gives 10 and quadratic 100. The slack is for caches, which the larger job outgrows. */
const MAX_TIME_RATIO = 25;
const SEARCHES = "the worst content for searches";

test.for([
  ["empty frames and blocks", 100_000, {}],
  ["streams open at once", 1000, {}],
  ["a stream in single bytes", 300_000, {}],
  ["frames of no stated size in one call", 50_000, {}],
  [SEARCHES, 2_000_000, { level: 1 }],
  [SEARCHES, 2_000_000, { level: 3, longDistance: true }],
  [SEARCHES, 500_000, { level: 7, useRowMatchFinder: false }],
  [SEARCHES, 500_000, { level: 9 }],
  // Both sizes need an instance of their own, whose fresh pages would otherwise count as growth.
  [SEARCHES, 1_500_000, { level: 13 }],
  [SEARCHES, 300_000, { level: 19 }],
])("ten times %s, from %i with %j, costs no more in proportion", async ([name, size, options]) => {
  const small = await runCapped({ seconds: 600 }, "scaling", "cost", name, size, options);
  const large = await runCapped({ seconds: 600 }, "scaling", "cost", name, 10 * size, options);
  expect(large.seconds / small.seconds).toBeLessThan(MAX_TIME_RATIO);
  expect(large.memory / small.memory).toBeLessThan(10);
});
