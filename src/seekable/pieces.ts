// Regroups bytes that arrive in pieces of any size.

import { allocateBytes } from "../common/bytes.js";
import { ZstdError } from "../common/errors.js";

/** One array with all of `pieces`: the only piece itself, if there is just one. */
export function join(pieces: readonly Uint8Array[]): Uint8Array {
  if (pieces.length === 1) return pieces[0];
  const joined = allocateBytes(pieces.reduce((sum, piece) => sum + piece.length, 0));
  let offset = 0;
  for (const piece of pieces) {
    joined.set(piece, offset);
    offset += piece.length;
  }
  return joined;
}

export class PieceReader {
  private rest: Uint8Array = new Uint8Array(0);

  constructor(private readonly pieces: AsyncGenerator<Uint8Array>) {}

  static async use<T>(pieces: AsyncGenerator<Uint8Array>, action: (input: PieceReader) => Promise<T>): Promise<T> {
    const input = new PieceReader(pieces);
    try {
      return await action(input);
    } finally {
      await input.close();
    }
  }

  /** The next `size` bytes, perhaps as a view. Nothing is allocated for them until they have all arrived. */
  async take(size: number): Promise<Uint8Array> {
    const taken: Uint8Array[] = [];
    for (let missing = size; missing > 0;) {
      if (this.rest.length === 0) {
        const next = await this.pieces.next();
        if (next.done) throw new ZstdError("truncated", `The source ends ${missing} bytes early`);
        this.rest = next.value;
      }
      const piece = this.rest.subarray(0, missing);
      this.rest = this.rest.subarray(piece.length);
      missing -= piece.length;
      taken.push(piece);
    }
    return join(taken);
  }

  async close(): Promise<void> {
    await this.pieces.return(undefined);
  }
}
