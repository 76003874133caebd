import { Dictionary } from "zestd";
import { concat, mixture, noise, seededRandom, text } from "../support/data.js";
import { buildDictionary } from "../support/frame-builder.js";

export const STRATEGIES = ["fast", "dfast", "greedy", "lazy", "lazy2", "btlazy2", "btopt", "btultra", "btultra2"];

const content = text(20_000, 7);
const formatted = buildDictionary({ id: 77, content, repeats: [11, 500, 19_000] }).bytes;

/** Each is its name, the options that give it, and the bytes that libzstd needs for it. */
export const HISTORIES = [
  ["no dictionary", {}, undefined],
  ["a raw dictionary", { dictionary: content }, content],
  ["a zstd dictionary", { dictionary: new Dictionary(formatted) }, formatted],
];

/** The start of that dictionary content, which nothing but the dictionary can predict. */
export const quotation = content.subarray(0, 3000);

/** Messages of up to 128 KiB: noise, mixtures, and copies of earlier messages of either kind. */
export function mixedMessages(count, seed) {
  const random = seededRandom(seed);
  const messages = [quotation];
  while (messages.length < count) {
    const size = random(40) === 0 ? 1 << 17 : random(2 ** random(15));
    const kind = random(4);
    if (kind < 2) messages.push((kind ? mixture : noise)(size, random(2 ** 32)));
    else if (kind === 2) messages.push(text(size % 3000, random(2 ** 32)));
    else messages.push(messages.at(-1 - random(Math.min(messages.length, 30))).subarray(random(9)));
  }
  return messages;
}

/** A frame of headerless blocks, so that libzstd can judge them. A null block stands for its message. */
export function frameOfBlocks(blocks, messages, windowLog) {
  const pieces = blocks.flatMap((block, index) => {
    const body = block ?? messages[index];
    const header = (body.length << 3) | (block ? 4 : 0);
    return [Uint8Array.of(header, header >> 8, header >> 16), body];
  });
  const header = Uint8Array.of(0x28, 0xb5, 0x2f, 0xfd, 0, (Math.max(windowLog, 17) - 10) << 3);
  return concat([header, ...pieces, Uint8Array.of(1, 0, 0)]);
}
