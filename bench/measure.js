// Races codecs over groups of inputs, and checks every result. A group is a file, or many messages.

import { decompressors, NATIVE } from "./contenders.js";
import { race } from "./race.js";

export const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);
export const totalSize = (pieces) => sum(pieces.map(({ length }) => length));

export function checkEqual(actual, expected, name) {
  if (expected.some((piece, index) => Buffer.compare(piece, actual[index]) !== 0))
    throw new Error(`${name} gave a wrong result`);
}

/** By name: MB/s of content over all groups, the bytes that came out, and the last for each group. */
async function raceGroups(codecs, groups, { inputsOf, verify, ...rounds }) {
  const results = [];
  for (const contents of groups) {
    const inputs = inputsOf(contents);
    const contenders = Object.entries(codecs).map(([name, run]) => [
      name,
      () => inputs.map((input, index) => run(input, contents[index].length)),
    ]);
    const raced = await race(Object.fromEntries(contenders), {
      ...rounds,
      verify: (outputs, name) => verify(outputs, contents, name),
    });
    results.push((name) => ({ seconds: raced[name].seconds, size: totalSize(raced[name].value) }));
  }
  const figures = Object.keys(codecs).map((name) => {
    const own = results.map((resultOf) => resultOf(name));
    const sizes = own.map(({ size }) => size);
    const speed = totalSize(groups.flat()) / sum(own.map(({ seconds }) => seconds)) / 1e6;
    return [name, { speed, size: sum(sizes), sizes }];
  });
  return Object.fromEntries(figures);
}

/** Native libzstd decodes each contender's frames. */
export function raceCompressors(codecs, groups, { dictionary, ...rounds } = {}) {
  const decode = decompressors(dictionary)[NATIVE];
  const verify = (frames, contents, name) => checkEqual(frames.map(decode), contents, name);
  return raceGroups(codecs, groups, { ...rounds, inputsOf: (contents) => contents, verify });
}

/** All decode the frames that `encode` makes. A result's memory is seldom mapped already before the eighth round. */
export function raceDecompressors(codecs, groups, encode, rounds = { minRounds: 10 }) {
  return raceGroups(codecs, groups, { ...rounds, inputsOf: (contents) => contents.map(encode), verify: checkEqual });
}
