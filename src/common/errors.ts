/** Why a `ZstdError` was thrown. A code never changes its meaning; later releases may add codes. */
export type ZstdErrorCode =
  | "truncated"
  | "corrupt"
  | "checksum_mismatch"
  | "not_zstd"
  | "trailing_data"
  | "unsupported_version"
  | "window_too_large"
  | "output_too_large"
  | "dictionary_required"
  | "dictionary_mismatch"
  | "dictionary_corrupt"
  | "size_mismatch"
  | "no_progress"
  | "not_seekable"
  | "read_failed"
  | "out_of_memory"
  | "wasm_unavailable"
  | "worker_failed";

// A program may hold several copies of the class: ESM and CommonJS, whole and decoder-only.
const BRAND = /* @__PURE__ */ Symbol.for("zestd.error");

/** Bad data, or a limit that was reached. A bad argument is a `TypeError` or a `RangeError` instead. */
export class ZstdError extends Error {
  readonly code: ZstdErrorCode;

  constructor(code: ZstdErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.name = "ZstdError";
    this.code = code;
    Object.defineProperty(this, BRAND, { value: true });
  }

  /** @internal */
  static override [Symbol.hasInstance](value: unknown): boolean {
    if (this !== ZstdError) return Function.prototype[Symbol.hasInstance].call(this, value);
    return typeof value === "object" && value !== null && BRAND in value;
  }
}

export function outOfMemory(size: number | undefined, cause?: unknown): ZstdError {
  return new ZstdError(
    "out_of_memory",
    `Could not allocate ${size === undefined ? "a wasm instance" : `${size} bytes`}`,
    { cause },
  );
}

export function budgetInUseError(): ZstdError {
  return new ZstdError("out_of_memory", "A stream is using the memoryBudget: end it, or use another context");
}

export function disposedError(className: string): TypeError {
  return new TypeError(`This ${className} has been disposed`);
}
