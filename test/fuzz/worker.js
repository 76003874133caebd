// Runs rounds of one fuzzer until enough cases are done, and posts each finding and then its totals.

import { inspect } from "node:util";
import { parentPort, workerData } from "node:worker_threads";
import { FUZZERS, NEXT_ROUND, CASES_DONE, FIRST_HEARTBEAT } from "./fuzzers.js";
import { createRandom } from "./random.js";
import { loadSubjects } from "./subjects.js";

const { name, seed, caseCount, onlyRound, checkedTargets, checkedShare, shared, index } = workerData;
const runRound = await FUZZERS[name].load();
const subjects = { ...(await loadSubjects(checkedTargets)), checkedShare };
// Most cases end in an error, whose stack would take most of their time.
Error.stackTraceLimit = onlyRound === undefined ? 0 : 30;

const totals = {};
function tally(verdict, count = 1) {
  totals[verdict] = (totals[verdict] ?? 0) + count;
}

do {
  const round = onlyRound ?? Atomics.add(shared, NEXT_ROUND, 1);
  Atomics.store(shared, FIRST_HEARTBEAT + index, round);
  try {
    const { cases, isChecked } = await runRound(createRandom(Math.imul(seed, 0x2c1b3c6d) + round), subjects, tally);
    Atomics.add(shared, CASES_DONE, cases);
    if (isChecked) tally("also run in a checked build", cases);
  } catch (error) {
    parentPort.postMessage({ round, files: error.files, description: inspect(error.files ? error.cause : error) });
  }
  // Finalizers run only between tasks.
  if (round % 64 === 0) await new Promise(setImmediate);
} while (onlyRound === undefined && Atomics.load(shared, CASES_DONE) < caseCount);
parentPort.postMessage({ totals });
