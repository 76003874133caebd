import { checkChoice, checkOptions } from "../common/arguments.js";
import { sliceBytes, toBytes, type Bytes } from "../common/bytes.js";
import { formattedDigest, hasDictionaryMagic, rawDigest, type Digest } from "./digest.js";

export interface DictionaryOptions {
  /** `"auto"`, the default, reads bytes that start with zstd's dictionary magic number as `"zstd"`, and others as `"raw"`. */
  type?: "auto" | "raw" | "zstd";
}

// A program may hold several copies of the class: ESM and CommonJS, whole and decoder-only.
const DIGEST = /* @__PURE__ */ Symbol.for("zestd.dictionary.1");

/** The digest of `bytes`, which it refers to with no copy. */
export function digestBytes(bytes: Uint8Array, type: DictionaryOptions["type"] = "auto"): Digest {
  const isFormatted = type === "auto" ? hasDictionaryMagic(bytes) : type === "zstd";
  return isFormatted ? formattedDigest(bytes) : rawDigest(bytes, "dictionary");
}

/** Shared history for small messages. It is digested once, never changes, and serves any number of contexts. */
export class Dictionary {
  /** The ID that frames name it by; 0 for raw content. */
  readonly id: number;

  /** Copies `bytes`. Throws `dictionary_corrupt` if they are a damaged dictionary. */
  constructor(bytes: Bytes, options?: DictionaryOptions) {
    const { type } = checkOptions(options, {
      type: (value, name) => checkChoice(value, name, ["auto", "raw", "zstd"]),
    });
    const view = toBytes(bytes, "bytes");
    const digest = digestBytes(sliceBytes(view, 0, view.length), type);
    this.id = digest.id;
    Object.freeze(Object.defineProperty(this, DIGEST, { value: digest }));
  }
}

/** The digest of a `Dictionary`, or undefined for any other value. */
export function digestOf(value: unknown): Digest | undefined {
  return (value as { [DIGEST]?: Digest } | null | undefined)?.[DIGEST];
}
