import { DISPOSE } from "../common/disposable.js";
import { disposedError } from "../common/errors.js";
import type { PlacedDictionary } from "../dictionary/placement.js";
import type { Workspace } from "../wasm/workspace.js";

/** How many contexts use each private dictionary: a clone shares that of its original. */
const userCounts = /* @__PURE__ */ new WeakMap<PlacedDictionary, number>();

interface Blocks {
  readonly workspace: Workspace;
  release(): void;
}

/** What the contexts of this entry point have in common: wasm memory, and an end. */
export class Context {
  #held: { blocks: Blocks; dictionary: PlacedDictionary | undefined } | undefined;

  /** @internal */
  protected hold(blocks: Blocks, dictionary: PlacedDictionary | undefined): void {
    this.#held = { blocks, dictionary };
    if (dictionary?.isPrivate) userCounts.set(dictionary, (userCounts.get(dictionary) ?? 0) + 1);
  }

  /** @internal */
  protected checkLive(): void {
    if (!this.#held) throw disposedError(this.constructor.name);
  }

  /** The bytes that this context holds. A shared `Dictionary` is not counted. */
  get memoryUsage(): number {
    return this.#held ? this.#held.blocks.workspace.size + (this.#held.dictionary?.privateSize ?? 0) : 0;
  }

  /** Frees the context's memory now rather than when it is collected. */
  dispose(): void {
    if (!this.#held) return;
    const { blocks, dictionary } = this.#held;
    this.#held = undefined;
    blocks.release();
    if (!dictionary?.isPrivate) return;
    const users = userCounts.get(dictionary)! - 1;
    userCounts.set(dictionary, users);
    if (users === 0) dictionary.release();
  }

  [DISPOSE](): void {
    this.dispose();
  }
}
