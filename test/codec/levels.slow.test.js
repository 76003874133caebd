// The order of the levels on real files, from ../shared, and on generated ones.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "vitest";
import { sharedPath } from "../support/environment.js";
import { COUNTERS, expectNoLevelLarger, IDENTIFIERS, TIMESTAMPS } from "./levels.js";

const folder = sharedPath("mixed");
const LEVELS = Array.from({ length: 19 }, (_, index) => index + 1);

describe.skipIf(!folder)("on real files", () => {
  test.each(folder ? readdirSync(folder) : ["no file"])(
    "no level is over 2 percent larger than a lower one on %s",
    (name) => {
      expectNoLevelLarger(readFileSync(join(folder, name)), LEVELS, 1.02);
    },
  );
});

describe("no level is over 5% larger than a lower one", () => {
  test.each(Object.entries({ ...IDENTIFIERS, ...COUNTERS }))("on %s", (_, make) => {
    expectNoLevelLarger(make(600_000), LEVELS, 1.05);
  });

  // Among digits, the levels from 17 up take chance matches of 3 and 4 bytes, and come out up to 7% larger than 16.
  test.each(Object.entries(TIMESTAMPS))("to level 16, on %s", (_, make) => {
    expectNoLevelLarger(make(600_000), LEVELS.slice(0, 16), 1.05);
  });

  test("on the numbers 0 to 599,999", () => {
    expectNoLevelLarger(COUNTERS.numbers(4_088_890), LEVELS, 1.05);
  });
});
