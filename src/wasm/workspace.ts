// The wasm memory of one context.

import { align, type Core } from "./core.js";
import { currentModule } from "./module.js";
import { coreFor, freeNow, freeWith, MAX_SHARED_ALLOCATION, MAX_SHARED_MEMORY, type Allocation } from "./pool.js";

/** Something that must be in the same instance as a workspace: a dictionary. */
export interface Companion {
  readonly size: number;
  /** Allocates it in `core`, unless it is there. */
  placeIn(core: Core): unknown;
}

export class Workspace {
  /** Changes whenever the workspace loses or moves its bytes. */
  allocation: Allocation | undefined;

  get size(): number {
    return this.allocation?.size ?? 0;
  }

  /** Makes room for a new frame: `size` bytes, with `companion` beside them. */
  prepare(size: number, companion?: Companion): Allocation {
    const held = this.allocation;
    // `init` may have chosen another build since the last frame.
    if (held && (held.core.module !== currentModule() || !this.fits(held, size, companion))) this.release();
    return this.grow(size, 0, companion);
  }

  /** Grows to at least `size` bytes, and keeps the first `kept` of them. */
  grow(size: number, kept: number, companion?: Companion): Allocation {
    const held = this.allocation;
    if (held && this.fits(held, size, companion)) {
      companion?.placeIn(held.core);
      return held;
    }
    const core = coreFor(size + (companion?.size ?? 0));
    // The companion goes first, which leaves the workspace room to grow in place.
    companion?.placeIn(core);
    const allocation = { core, address: core.allocate(size), size: align(size) };
    if (held) core.bytes.set(held.core.bytes.subarray(held.address, held.address + kept), allocation.address);
    this.release();
    freeWith(this, allocation);
    return (this.allocation = allocation);
  }

  release(): void {
    if (this.allocation) freeNow(this.allocation);
    this.allocation = undefined;
  }

  /** Whether `held` has `size` bytes, or could be extended to them where it is. */
  private fits(held: Allocation, size: number, companion: Companion | undefined): boolean {
    const { core, address } = held;
    if (!core.isDedicated && size + (companion?.size ?? 0) > MAX_SHARED_ALLOCATION) return false;
    if (size <= held.size) return true;
    if (!core.isDedicated && address + size > MAX_SHARED_MEMORY) return false;
    if (!core.claim(address + held.size, size - held.size)) return false;
    held.size = align(size);
    return true;
  }
}
