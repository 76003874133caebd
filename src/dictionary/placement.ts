// Copies of a dictionary in wasm memory: one for each instance that uses it.

import { ENTROPY_STATE_SIZE, READ_MARGIN } from "../../assembly/common/abi.js";
import { sliceBytes, toBytes } from "../common/bytes.js";
import { align, type Core } from "../wasm/core.js";
import { freeNow, freeWith, type Allocation } from "../wasm/pool.js";
import type { Companion } from "../wasm/workspace.js";
import { digestBytes, digestOf } from "./dictionary.js";
import { rawDigest, type Digest } from "./digest.js";

/** A dictionary's addresses in one instance. */
export interface Placement {
  /** 0 for raw content. */
  readonly entropy: number;
  readonly content: number;
  /** The match indexes built over the content, by their parameters. */
  readonly indexes: Map<number, number>;
}

export class PlacedDictionary implements Companion {
  readonly size: number;
  private placements = new WeakMap<Core, Placement>();
  /** Only a private dictionary lists them: a shared one must not keep dedicated instances alive. */
  private allocations: Allocation[] = [];

  /** A private dictionary was made from an option's bytes, and belongs to the context that got them. */
  constructor(
    readonly digest: Digest,
    readonly isPrivate: boolean,
  ) {
    this.size = ENTROPY_STATE_SIZE + digest.content.length + READ_MARGIN;
  }

  placeIn(core: Core): Placement {
    let placement = this.placements.get(core);
    if (placement) return placement;
    const { entropy, content } = this.digest;
    const address = this.allocate(core, this.size);
    if (entropy) core.bytes.set(entropy, address);
    core.bytes.set(content, address + ENTROPY_STATE_SIZE);
    placement = { entropy: entropy ? address : 0, content: address + ENTROPY_STATE_SIZE, indexes: new Map() };
    this.placements.set(core, placement);
    return placement;
  }

  /** Memory that lasts as long as this dictionary. */
  allocate(core: Core, size: number): number {
    const allocation = { core, address: core.allocate(size), size };
    freeWith(this, allocation);
    if (this.isPrivate) this.allocations.push(allocation);
    return allocation.address;
  }

  /** The wasm memory that a private dictionary holds. */
  get privateSize(): number {
    return this.allocations.reduce((sum, { size }) => sum + align(size), 0);
  }

  /** Frees a private dictionary's wasm memory. Finalizers would not do: they never run inside a synchronous loop. */
  release(): void {
    if (!this.isPrivate) return;
    for (const allocation of this.allocations.splice(0)) freeNow(allocation);
    this.placements = new WeakMap();
  }
}

const sharedDictionaries = /* @__PURE__ */ new WeakMap<Digest, PlacedDictionary>();

/** The bytes of the option called `name`, copied if the context will outlive the call. */
function optionBytes(value: unknown, name: string, isKept: boolean): Uint8Array {
  const bytes = toBytes(value, name);
  return isKept ? sliceBytes(bytes, 0, bytes.length) : bytes;
}

export function sharedDictionary(digest: Digest): PlacedDictionary {
  let placed = sharedDictionaries.get(digest);
  if (!placed) sharedDictionaries.set(digest, (placed = new PlacedDictionary(digest, false)));
  return placed;
}

/** Reads a `dictionary` option: a `Dictionary` or bytes. */
export function dictionaryOption(value: unknown, isKept: boolean): PlacedDictionary {
  const digest = digestOf(value);
  return digest
    ? sharedDictionary(digest)
    : new PlacedDictionary(digestBytes(optionBytes(value, "dictionary", isKept)), true);
}

export function prefixOption(value: unknown, isKept: boolean): Digest {
  return rawDigest(optionBytes(value, "prefix", isKept), "prefix");
}
