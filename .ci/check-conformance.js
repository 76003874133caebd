// Fails unless vitest's JSON report shows that every conformance test ran and passed.

import { readFileSync } from "node:fs";

const { testResults } = JSON.parse(readFileSync(process.argv[2], "utf8"));
const tests = testResults.filter(({ name }) => name.includes("conformance.")).flatMap((file) => file.assertionResults);
if (tests.length === 0 || tests.some(({ status }) => status !== "passed")) {
  console.error("The conformance tests were skipped. They need the frames in ../shared/conformance.");
  process.exit(1);
}
console.log(`${tests.length} conformance tests passed`);
