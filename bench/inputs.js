// What is measured: the files given, else the shared corpus, else real files from our dependencies.

import { existsSync, readFileSync } from "node:fs";
import { basename } from "node:path";
import { fileURLToPath } from "node:url";

const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));

const CORPUS = ["dickens", "ooffice", "osdb", "xml"].map((name) => path(`../../shared/corpus/${name}`));
const RECORDS = path("../../shared/corpus/records.jsonl");
const FALLBACK = ["typescript/lib/typescript.js", "typescript/lib/lib.dom.d.ts", "wabt/bin/wasm2c"].map((name) =>
  path(`../node_modules/${name}`),
);

export function loadFiles(paths = []) {
  const chosen = paths.length > 0 ? paths : CORPUS.every(existsSync) ? CORPUS : FALLBACK;
  return chosen.map((file) => ({ name: basename(file), bytes: readFileSync(file) }));
}

/** Messages of about 1 KB: the even ones to train on, and the odd ones to measure. */
export function loadRecords() {
  const lines = existsSync(RECORDS)
    ? readFileSync(RECORDS, "utf8").trimEnd().split("\n")
    : readFileSync(FALLBACK[1], "utf8").match(/[^]{1,1000}/g);
  const all = lines.map((line) => Buffer.from(line));
  return { training: all.filter((_, index) => index % 2 === 0), measured: all.filter((_, index) => index % 2 === 1) };
}
