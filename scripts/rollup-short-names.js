// Shortens the member names of a bundle's internal classes, which a user's minifier cannot know to be safe.
// It is for `zestd/decompress`, whose download has little room, and which shares no class with another entry.

import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import ts from "typescript";

const LETTERS = [..."abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"];
const SHORT_NAMES = ["", "_", "$"].flatMap((prefix) => LETTERS.map((letter) => prefix + letter));

/** Every member that the language or the web declares. */
function platformNames() {
  const folder = dirname(ts.getDefaultLibFilePath({}));
  const files = readdirSync(folder).filter((name) => /^lib\.(es|dom).*\.d\.ts$/.test(name));
  const text = files.map((name) => readFileSync(join(folder, name), "utf8")).join("\n");
  return Array.from(text.matchAll(/^\s+(?:readonly |get |set |var |function )?(\w+)\??[:(<]/gm), (match) => match[1]);
}

const PLATFORM_NAMES = platformNames();

/** The places where a member of an internal class is named, in order. A name with any other use is left alone. */
function findMembers(code, publicClasses) {
  const wasm = new WebAssembly.Module(readFileSync("build/wasm/decoder.simd.wasm"));
  const reserved = new Set([...PLATFORM_NAMES, ...WebAssembly.Module.exports(wasm).map(({ name }) => name)]);
  const declared = new Set();
  const places = [];

  (function visit(node) {
    const { parent, text } = node;
    if (ts.isStringLiteralLike(node)) reserved.add(text);
    else if (ts.isIdentifier(node) && (parent.name === node || parent.propertyName === node)) {
      if (ts.isClassElement(parent) && ts.isClassLike(parent.parent)) {
        (publicClasses.includes(parent.parent.name?.text) ? reserved : declared).add(text);
        places.push(node);
      } else if (ts.isPropertyAccessExpression(parent)) places.push(node);
      else if (ts.isObjectLiteralElement(parent) || ts.isBindingElement(parent)) reserved.add(text);
    }
    ts.forEachChild(node, visit);
  })(ts.createSourceFile("bundle.js", code, ts.ScriptTarget.Latest, true));

  return places.filter(({ text }) => declared.has(text) && !reserved.has(text));
}

export const shortNamesPlugin = {
  name: "zestd-short-names",
  renderChunk(code, { exports }) {
    const places = findMembers(code, exports);
    const names = [...new Set(places.map(({ text }) => text))];
    const members = new Set(code.match(/(?<=\.)[\w$]+/g));
    const unused = SHORT_NAMES.filter((name) => !members.has(name));
    if (names.length > unused.length) this.error("There are more members than short names");
    const shorten = (name) => unused[names.indexOf(name)];
    return places.reduceRight(
      (text, node) => text.slice(0, node.getStart()) + shorten(node.text) + text.slice(node.end),
      code,
    );
  },
};
