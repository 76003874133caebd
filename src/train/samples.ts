// Checks the caller's samples, and lays them out in the trainer's memory.

import { MAX_BLOCK_SIZE } from "../../assembly/common/abi.js";
import { typeName } from "../common/bytes.js";
import { toInput } from "../compress/text.js";
import { Trainer } from "./trainer.js";

/** Where a sample lies, counted from the start of the first. */
export interface Sample {
  readonly start: number;
  readonly end: number;
}

/** More than this teaches a dictionary nothing new, and would not fit wasm's memory. */
const MAX_TOTAL_SIZE = 128 << 20;
const GOLDEN_FRACTION = 0.6180339887498949;

/** Views of `samples`, among which `leastCount` must have `leastSize` bytes or more. */
export function readSamples(samples: unknown, leastCount: number, leastSize: number): Uint8Array[] {
  if (!Array.isArray(samples)) throw new TypeError(`samples must be an array, not ${typeName(samples)}`);
  const inputs = Array.from(samples, (sample, index) => toInput(sample, `samples[${index}]`));
  const count = inputs.filter(({ length }) => length >= leastSize).length;
  if (count >= leastCount) return inputs;
  const need = leastCount > 1 ? `${leastCount} samples of ${leastSize} bytes or more` : "one sample that is not empty";
  const problem =
    inputs.length < leastCount
      ? `Too few samples: ${inputs.length} given`
      : `The samples are too small: ${count} of ${inputs.length} are large enough`;
  throw new RangeError(
    `${problem}, and a dictionary needs at least ${need}. Give each message as a sample of its own: ` +
      "hundreds or more, ideally 100 times the dictionary's size in all",
  );
}

/** Reorders `items` so that any run of the result is spread evenly over them. */
function scatter<T>(items: readonly T[]): T[] {
  const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));
  let stride = Math.round(items.length * GOLDEN_FRACTION);
  while (gcd(stride, items.length) > 1) stride++;
  let index = 0;
  return items.map(() => items[(index = (index + stride) % items.length)]);
}

/** What to train on. No piece is empty or longer than a block, and any run of them is a fair share. */
export function choosePieces(inputs: readonly Uint8Array[]): Uint8Array[] {
  const pieces: Uint8Array[] = [];
  for (const input of inputs) {
    for (let start = 0; start < input.length; start += MAX_BLOCK_SIZE) {
      pieces.push(input.length > MAX_BLOCK_SIZE ? input.subarray(start, start + MAX_BLOCK_SIZE) : input);
    }
  }
  let total = 0;
  return scatter(pieces).filter(({ length }) => (total += length) <= MAX_TOTAL_SIZE);
}

/** The pieces of `choosePieces`, back to back in the trainer's memory. */
export class SampleSet {
  readonly trainer = new Trainer();
  readonly address: number;
  readonly samples: Sample[] = [];
  readonly size: number = 0;

  constructor(pieces: readonly Uint8Array[]) {
    const { trainer } = this;
    this.address = trainer.allocate(pieces.reduce((sum, { length }) => sum + length, 0));
    for (const piece of pieces) {
      const start = this.size;
      trainer.bytes.set(piece, this.address + start);
      this.size += piece.length;
      this.samples.push({ start, end: this.size });
    }
  }

  /** Samples from the one numbered `first` on: about `limit` bytes of them, or all, divided by `accel`. */
  share(limit: number, accel = 1, first = 0): readonly Sample[] {
    const { start } = this.samples[first];
    const size = Math.min(this.size - start, limit) / accel;
    return this.samples.slice(first, this.samples.findIndex(({ end }) => end - start >= size) + 1);
  }
}
