// Checks of arguments and options at the public boundary.

import { typeName } from "./bytes.js";

/** Throws unless `value` suits the option called `name`. */
export type Check = (value: unknown, name: string) => unknown;

export function checkInteger(value: unknown, name: string, min = 0, max = Number.MAX_SAFE_INTEGER): number {
  if (typeof value !== "number") throw new TypeError(`${name} must be a number, not ${typeName(value)}`);
  if (!Number.isInteger(value) || value < min || value > max) {
    throw new RangeError(`${name} must be an integer from ${min} to ${max}, not ${value}`);
  }
  return value;
}

export function checkBoolean(value: unknown, name: string): boolean {
  if (typeof value !== "boolean") throw new TypeError(`${name} must be true or false, not ${typeName(value)}`);
  return value;
}

/** Less than this holds no workspace at all. */
const MIN_BUDGET = 1024;

export function checkBudget(value: unknown, name: string): number {
  return checkInteger(value, name, MIN_BUDGET);
}

export function checkFunction(value: unknown, name: string): void {
  if (typeof value !== "function") throw new TypeError(`${name} must be a function, not ${typeName(value)}`);
}

export function checkChoice<T extends string>(value: unknown, name: string, choices: readonly T[]): T {
  if (choices.includes(value as T)) return value as T;
  const message = `${name} must be one of "${choices.join('", "')}"`;
  throw typeof value === "string" ? new RangeError(`${message}, not "${value}"`) : new TypeError(message);
}

/**
 * Checks each option with the check of its name, and returns a copy without the undefined ones.
 * `path` names an option that holds these options.
 */
export function checkOptions<T extends object>(
  options: T | undefined,
  checks: Record<keyof T, Check>,
  path?: string,
): T {
  const checked = {} as T;
  if (options === undefined) return checked;
  if (typeof options !== "object" || options === null || Array.isArray(options) || ArrayBuffer.isView(options)) {
    throw new TypeError(`${path ?? "options"} must be an object of options, not ${typeName(options)}`);
  }
  for (const key in options) {
    const name = path ? `${path}.${key}` : key;
    if (!Object.hasOwn(checks, key)) throw new TypeError(`Unknown option "${name}"`);
    const value = options[key];
    if (value === undefined) continue;
    checks[key](value, name);
    checked[key] = value;
  }
  return checked;
}
