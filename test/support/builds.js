import { beforeAll, describe } from "vitest";
import * as whole from "zestd";
import * as decoderOnly from "zestd/decompress";

/** Declares the tests in `body` once for each of the four builds. `body` gets the entry point's exports. */
export function describeEachBuild(body) {
  describe.each([
    ["SIMD", whole, true],
    ["scalar", whole, false],
    ["decoder-only SIMD", decoderOnly, true],
    ["decoder-only scalar", decoderOnly, false],
  ])("%s build", (_, api, simd) => {
    beforeAll(() => api.init({ simd }));
    body(api);
  });
}
