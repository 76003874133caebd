/** The key that `using` looks for. Compilers fall back to the same symbol where the engine has none. */
export const DISPOSE: typeof Symbol.dispose = /* @__PURE__ */ ((): typeof Symbol.dispose =>
  Symbol.dispose ?? Symbol.for("Symbol.dispose"))();

/** The key that `await using` looks for. */
export const ASYNC_DISPOSE: typeof Symbol.asyncDispose = /* @__PURE__ */ ((): typeof Symbol.asyncDispose =>
  Symbol.asyncDispose ?? Symbol.for("Symbol.asyncDispose"))();
