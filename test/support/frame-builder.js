// Builds frames in forms that no encoder writes, valid or not, and works out their content by
// itself. It shares no code with the library.

import { littleEndian, packBackward, packBits } from "./bits.js";
import { concat } from "./data.js";
import { describeDistribution, distributionFor, singleSymbol, stateFields } from "./fse.js";
import { describeWeights, huffmanStreams, weightsFor } from "./huffman.js";
import {
  BLOCK_TYPES,
  EXTRA_BITS_ORDER,
  FIELDS,
  FIRST_REPEATS,
  followRepeats,
  LITERALS_TYPES,
  TABLE_MODES,
  UPDATE_ORDER,
} from "./sequences.js";
import { xxh64 } from "./xxh64.js";

const NO_BYTES = new Uint8Array(0);

export function skippableFrame(content = NO_BYTES, variant = 0) {
  return concat([littleEndian(0x184d2a50 + variant, 4), littleEndian(content.length, 4), content]);
}

/**
 * A dictionary in zstd's format: its `bytes`, and its parts, as a FrameBuilder wants them.
 * `distributions` are in the order of FIELDS.
 */
export function buildDictionary({
  id,
  content,
  weights = weightsFor(Array(256).keys()),
  distributions = FIELDS.map((field) => field.predefined),
  repeats = FIRST_REPEATS,
}) {
  const bytes = concat([
    littleEndian(0xec30a437, 4),
    littleEndian(id, 4),
    describeWeights(weights),
    ...[1, 2, 0].map((index) => describeDistribution(distributions[index])),
    ...repeats.map((offset) => littleEndian(offset, 4)),
    content,
  ]);
  return { bytes, id, content, weights, distributions, repeats };
}

/** `size` is 1, 2 or 3 bytes. Two can hold any count below 0x7f00. */
function sequenceCount(count, size = count < 128 ? 1 : count < 0x7f00 ? 2 : 3) {
  if (size === 3) return concat([Uint8Array.of(255), littleEndian(count - 0x7f00, 2)]);
  return size === 2 ? Uint8Array.of(128 + (count >> 8), count & 255) : Uint8Array.of(count);
}

export class FrameBuilder {
  /** The bytes of content so far. */
  size = 0;
  #blocks = [];
  /** The dictionary's content, then the frame's. */
  #history;
  #historyStart;

  /** `dictionary` is what `buildDictionary` returns, or `{ content }` for raw content. */
  constructor({ content = NO_BYTES, id = 0, weights, distributions = [], repeats = FIRST_REPEATS } = {}) {
    this.#history = new Uint8Array(content);
    this.#historyStart = content.length;
    this.dictionaryId = id;
    // What a decoder holds after the blocks so far.
    this.weights = weights;
    this.distributions = [...distributions];
    this.repeats = repeats;
  }

  /** Adds a block with any `body`, and no content. `size` goes in its header. */
  block(type, body, size = body.length) {
    this.#blocks.push({ type, body, size });
    return this;
  }

  raw(bytes) {
    this.#extend(bytes.length).set(bytes);
    return this.block("raw", bytes);
  }

  rle(byte, size) {
    this.#extend(size).fill(byte);
    return this.block("rle", Uint8Array.of(byte), size);
  }

  /**
   * Adds a compressed block.
   *
   * - `sequences`: `{ literalLength, matchLength }`, each with an `offset` or a raw `offsetValue`.
   * - `literalsForm`: `{ type, headerSize, streams, weights, weightsForm }`, each with a default.
   * - `tables`: for each of FIELDS, or one for all, a name from TABLE_MODES or a distribution to describe.
   * - `countSize`: the bytes of the sequence count.
   * - `edit`: turns the block's bytes into others, to damage it.
   */
  compressed({ literals = NO_BYTES, sequences = [], literalsForm = {}, tables = "predefined", countSize, edit }) {
    const coded = sequences.map((sequence) => ({ offsetValue: sequence.offset + 3, ...sequence }));
    const body = concat([
      this.#literalsSection(literals, literalsForm),
      sequenceCount(coded.length, countSize),
      coded.length > 0 ? this.#sequencesSection(coded, tables) : NO_BYTES,
    ]);
    this.#execute(literals, coded);
    return this.block("compressed", edit ? Uint8Array.from(edit(body)) : body);
  }

  /**
   * Returns `{ frame, content }`. The window is 2^windowLog bytes and `windowEighths` of that, or the
   * content for a `singleSegment`. `contentSizeBytes` and `dictionaryIdBytes` size those fields; 0 leaves one out.
   */
  finish({
    windowLog = 17,
    windowEighths = 0,
    singleSegment = false,
    contentSize = this.size,
    contentSizeBytes = singleSegment ? 4 : 0,
    dictionaryId = this.dictionaryId,
    dictionaryIdBytes = dictionaryId ? 4 : 0,
    checksum = false,
  } = {}) {
    const content = this.#history.slice(this.#historyStart, this.#historyStart + this.size);
    const descriptor = packBits([
      [[0, 1, 2, 4].indexOf(dictionaryIdBytes), 2],
      [Number(checksum), 3],
      [Number(singleSegment), 1],
      [Math.log2(contentSizeBytes || 1), 2],
    ]);
    const frame = concat([
      littleEndian(0xfd2fb528, 4),
      descriptor,
      singleSegment ? NO_BYTES : Uint8Array.of(((windowLog - 10) << 3) | windowEighths),
      littleEndian(dictionaryId, dictionaryIdBytes),
      littleEndian(contentSizeBytes === 2 ? contentSize - 256 : contentSize, contentSizeBytes),
      ...this.#blocks.flatMap(({ type, body, size }, index) => [
        littleEndian(size * 8 + BLOCK_TYPES.indexOf(type) * 2 + Number(index === this.#blocks.length - 1), 3),
        body,
      ]),
      checksum ? littleEndian(xxh64(content), 4) : NO_BYTES,
    ]);
    return { frame, content };
  }

  /** Adds `size` bytes to the content, and returns a view of them. */
  #extend(size) {
    const start = this.#historyStart + this.size;
    if (start + size > this.#history.length) {
      const grown = new Uint8Array(2 * (start + size));
      grown.set(this.#history);
      this.#history = grown;
    }
    this.size += size;
    return this.#history.subarray(start, start + size);
  }

  #execute(literals, sequences) {
    let taken = 0;
    for (const sequence of sequences) {
      this.#extend(sequence.literalLength).set(literals.subarray(taken, (taken += sequence.literalLength)));
      this.repeats = followRepeats(this.repeats, sequence);
      const match = this.#extend(sequence.matchLength);
      const source = match.byteOffset - this.repeats[0];
      for (let index = 0; index < match.length; index++) match[index] = this.#history[source + index];
    }
    const rest = literals.subarray(taken);
    this.#extend(rest.length).set(rest);
  }

  #literalsSection(literals, { type = "raw", headerSize, streams, weights, weightsForm }) {
    const count = literals.length;
    const typeField = [LITERALS_TYPES.indexOf(type), 2];
    if (type === "raw" || type === "rle") {
      headerSize ??= count < 32 ? 1 : count < 4096 ? 2 : 3;
      const format = headerSize === 1 ? [0, 1] : [headerSize * 2 - 3, 2];
      const header = packBits([typeField, format, [count, headerSize * 8 - 2 - format[1]]]);
      return concat([header, type === "raw" ? literals : Uint8Array.of(literals[0] ?? 0)]);
    }

    // A code needs two symbols.
    if (type === "huffman") this.weights = weights ?? weightsFor([...literals, literals[0] ^ 1]);
    streams ??= headerSize > 3 || count >= 512 ? 4 : 1;
    const body = concat([
      type === "huffman" ? describeWeights(this.weights, weightsForm) : NO_BYTES,
      huffmanStreams(weights ?? this.weights, literals, streams),
    ]);
    headerSize ??= [3, 4, 5].find((size) => Math.max(count, body.length) < 2 ** (4 * size - 2));
    const sizes = [count, body.length].map((size) => [size, 4 * headerSize - 2]);
    return concat([packBits([typeField, [streams === 1 ? 0 : headerSize - 2, 2], ...sizes]), body]);
  }

  #sequencesSection(sequences, tables) {
    const codes = FIELDS.map((field) => sequences.map((sequence) => field.codeOf(sequence[field.name])));
    let modes = 0;
    const descriptions = FIELDS.map((field, index) => {
      const table = Array.isArray(tables) ? tables[index] : tables;
      const mode = typeof table === "string" ? table : "fse";
      modes |= TABLE_MODES.indexOf(mode) << (6 - 2 * index);
      if (mode === "predefined") this.distributions[index] = field.predefined;
      if (mode === "rle") this.distributions[index] = singleSymbol(codes[index][0]);
      if (mode !== "fse") return mode === "rle" ? Uint8Array.of(codes[index][0]) : NO_BYTES;
      this.distributions[index] = table === "fse" ? distributionFor(codes[index], field.maxAccuracy) : table;
      return describeDistribution(this.distributions[index]);
    });

    // Repeating a table that was never given is a fault, and then any will do.
    const states = FIELDS.map((field, index) =>
      stateFields(this.distributions[index] ?? field.predefined, codes[index]),
    );
    const fields = sequences.flatMap((sequence, at) => [
      ...(at === 0 ? [...FIELDS.keys()] : UPDATE_ORDER).map((index) => states[index][at]),
      ...EXTRA_BITS_ORDER.map((index) => {
        const { name, baselines, extraBits } = FIELDS[index];
        return [sequence[name] - baselines[codes[index][at]], extraBits[codes[index][at]]];
      }),
    ]);
    return concat([Uint8Array.of(modes), ...descriptions, packBackward(fields)]);
  }
}
