// Errors with the types and codes of node:zlib's.

import { typeName } from "../common/bytes.js";
import { ZstdError, type ZstdErrorCode } from "../common/errors.js";
import { ZSTD } from "./constants.js";

const Z_BUF_ERROR = -5;

type Fault = [code: keyof typeof ZSTD, message: string];

const UNKNOWN_PREFIX: Fault = ["ZSTD_error_prefix_unknown", "Unknown frame descriptor"];
const WRONG_DICTIONARY: Fault = ["ZSTD_error_dictionary_wrong", "Dictionary mismatch"];
const RESERVED_BIT: Fault = ["ZSTD_error_frameParameter_unsupported", "Unsupported frame parameter"];
const FAULTS: Partial<Record<ZstdErrorCode, Fault>> = {
  not_zstd: UNKNOWN_PREFIX,
  unsupported_version: UNKNOWN_PREFIX,
  corrupt: ["ZSTD_error_corruption_detected", "Data corruption detected"],
  checksum_mismatch: ["ZSTD_error_checksum_wrong", "Restored data doesn't match checksum"],
  window_too_large: ["ZSTD_error_frameParameter_windowTooLarge", "Frame requires too much memory for decoding"],
  dictionary_required: WRONG_DICTIONARY,
  dictionary_mismatch: WRONG_DICTIONARY,
  dictionary_corrupt: ["ZSTD_error_dictionary_corrupted", "Dictionary is corrupted"],
  size_mismatch: ["ZSTD_error_srcSize_wrong", "Src size is incorrect"],
  out_of_memory: ["ZSTD_error_memory_allocation", "Allocation error : not enough memory"],
};

export function withCode(error: Error, code: string, errno?: number): Error {
  return Object.assign(error, errno === undefined ? { code } : { errno, code });
}

/** What node:zlib throws for the same fault. Our own error, which says more, is its `cause`. */
export function toNodeError(cause: unknown): Error {
  if (!(cause instanceof ZstdError)) return cause as Error;
  if (cause.code === "truncated") {
    return withCode(new Error("unexpected end of file", { cause }), "Z_BUF_ERROR", Z_BUF_ERROR);
  }
  const fault = cause.code === "corrupt" && cause.message.includes("reserved bit") ? RESERVED_BIT : FAULTS[cause.code];
  return fault ? withCode(new Error(fault[1], { cause }), fault[0], ZSTD[fault[0]]) : cause;
}

export function typeError(name: string, expected: string, value: unknown): Error {
  return withCode(new TypeError(`${name} must be ${expected}, not ${typeName(value)}`), "ERR_INVALID_ARG_TYPE");
}

export function rangeError(name: string, expected: string, value: number): Error {
  return withCode(new RangeError(`${name} must be ${expected}, not ${value}`), "ERR_OUT_OF_RANGE");
}

export function initializationError(message: string, cause?: unknown): Error {
  return withCode(new Error(message, { cause }), "ERR_ZLIB_INITIALIZATION_FAILED");
}

export function tooLargeError(limit: number): Error {
  return withCode(new RangeError(`Cannot create a Buffer larger than ${limit} bytes`), "ERR_BUFFER_TOO_LARGE");
}

export function trailingJunkError(): Error {
  const message = "Trailing junk found after the end of the compressed stream";
  return withCode(new TypeError(message), "ERR_TRAILING_JUNK_AFTER_STREAM_END");
}

export function incompleteFrameError(): Error {
  const message = "Cannot reset a zstd stream with an incomplete frame: end it first with flush(ZSTD_e_end)";
  return withCode(new Error(message), "ERR_ZLIB_INCOMPLETE_FRAME", ZSTD.ZSTD_error_stage_wrong);
}
