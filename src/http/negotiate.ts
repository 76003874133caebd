// Reads Accept-Encoding (RFC 9110, section 12.5.3).

import { typeName } from "../common/bytes.js";

/** Codings that need more than a decoder, so that `*` does not promise them. */
const DICTIONARY_CODINGS = ["dcb", "dcz"];

/** The members of a header that is a list, in lower case. */
export function listOf(header: string | null | undefined): string[] {
  return (header ?? "")
    .split(",")
    .map((member) => member.trim().toLowerCase())
    .filter(Boolean);
}

function readWeights(header: string | null | undefined): Map<string, number> {
  const weights = new Map<string, number>();
  for (const member of listOf(header)) {
    const [coding, ...parameters] = member.split(";").map((part) => part.trim());
    const text = parameters.find((parameter) => /^q\s*=/.test(parameter))?.replace(/^q\s*=/, "") ?? "1";
    // A weight that cannot be read, or a second one that is lower, is a reason not to use the coding.
    weights.set(coding, Math.min(Number(text) || 0, weights.get(coding) ?? 1));
  }
  return weights;
}

/**
 * The coding that the client likes best among those `offered`, where a tie goes to the earlier one.
 * Undefined means no coding: the client accepts none of them, prefers `identity`, or sent no header.
 */
export function negotiateEncoding<Coding extends string>(
  acceptEncoding: string | null | undefined,
  offered: readonly Coding[],
): Coding | undefined {
  if (typeof (acceptEncoding ?? "") !== "string") {
    throw new TypeError(`acceptEncoding must be a string, not ${typeName(acceptEncoding)}`);
  }
  if (!Array.isArray(offered) || offered.some((coding) => typeof coding !== "string")) {
    throw new TypeError("offered must be an array of strings");
  }
  const weights = readWeights(acceptEncoding);
  let best: Coding | undefined;
  let bestWeight = 0;
  for (const coding of offered) {
    const name = coding.toLowerCase();
    const weight = weights.get(name) ?? (DICTIONARY_CODINGS.includes(name) ? 0 : (weights.get("*") ?? 0));
    if (weight > bestWeight) [best, bestWeight] = [coding, weight];
  }
  return bestWeight >= (weights.get("identity") ?? 0) ? best : undefined;
}
