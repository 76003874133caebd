import { readFileSync } from "node:fs";

/** The ID of messages.dictionary. */
export const DICTIONARY_ID = 123456;

/** A file of fixtures/data. fixtures/make.js says what each is. */
export function fixture(name) {
  return new Uint8Array(readFileSync(new URL(`../../fixtures/data/${name}`, import.meta.url)));
}
