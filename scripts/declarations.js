// Copies the declarations that the entry points reach from build/types, and fits them to a user's compiler options.

import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import ts from "typescript";

/** The types of what a file's functions and classes give out. */
function resultTypes(file) {
  const declarations = file.statements.flatMap((statement) =>
    ts.isClassDeclaration(statement) ? statement.members : ts.isFunctionDeclaration(statement) ? statement : [],
  );
  return declarations.flatMap(({ type, name }) => (type && name?.text !== "writable" ? type : []));
}

/**
 * A result is never on shared memory. Unless its type says so, `new Blob([result])` and `new Response(result)` are
 * errors. The source does without, since the same functions also pass a caller's arrays along.
 */
function narrowResults(text) {
  const file = ts.createSourceFile("file.d.ts", text, ts.ScriptTarget.Latest);
  return resultTypes(file).reduceRight(
    (edited, { pos, end }) =>
      edited.slice(0, pos) +
      text.slice(pos, end).replace(/\bUint8Array\b(?!<)/g, "$&<ArrayBuffer>") +
      edited.slice(end),
    text,
  );
}

function adapt(text) {
  const references = /Symbol\.(dispose|asyncDispose)/.test(text) ? '/// <reference lib="esnext.disposable" />\n' : "";
  // Node's types have no WebAssembly namespace.
  return references + narrowResults(text).replace(/\bWebAssembly\.(Module|Memory)\b(?=[;, )])/g, "object");
}

/** `entries` are paths under build/types. */
export function copyDeclarations(entries, folders) {
  const paths = new Set(entries);
  for (const path of paths) {
    const text = adapt(readFileSync(join("build/types", path), "utf8"));
    for (const { fileName } of ts.preProcessFile(text).importedFiles) {
      if (fileName.startsWith(".")) paths.add(join(dirname(path), fileName.replace(/\.js$/, ".d.ts")));
    }
    for (const folder of folders) {
      mkdirSync(join(folder, dirname(path)), { recursive: true });
      writeFileSync(join(folder, path), text);
    }
  }
}
