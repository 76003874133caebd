// The rollup plugins that bring in the wasm builds and their loader.

import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

// The web builds hold wasm as ASCII text in which a byte is always spelt the same way. So gzip finds the binary's
// repeats, which base64 hides, and the download is a quarter smaller.
// A byte is one digit in base RADIX, after a sign below FIRST_DIGIT if it is RADIX or more.
const FIRST_DIGIT = 40;
const RADIX = 86;

function spell(byte) {
  const sign = byte < RADIX ? "" : String.fromCharCode(FIRST_DIGIT - Math.floor(byte / RADIX));
  return sign + String.fromCharCode(FIRST_DIGIT + (byte % RADIX));
}

function bytesModule(build, isForNode) {
  const bytes = readFileSync(`build/wasm/${build}.wasm`);
  // Nobody downloads Node's build, and there base64 is decoded natively.
  if (isForNode) return `export default () => Buffer.from("${bytes.toString("base64")}", "base64");`;
  return `export default () => {
    const text = ${JSON.stringify(Array.from(bytes, spell).join(""))};
    const bytes = new Uint8Array(${bytes.length});
    for (let index = 0, position = 0; index < bytes.length; index++) {
        const digit = text.charCodeAt(position++) - ${FIRST_DIGIT};
        bytes[index] = digit < 0 ? text.charCodeAt(position++) - ${FIRST_DIGIT} - digit * ${RADIX} : digit;
    }
    return bytes;
};`;
}

/** Makes up the modules of src/wasm/binaries.d.ts, with the builds of `core` ("codec" or "decoder") for "core". */
export function binariesPlugin(core, isForNode) {
  return {
    name: "zestd-binaries",
    resolveId(id) {
      const [, kind, name] = /^(bytes|module|url):(.+)$/.exec(id) ?? [];
      if (!kind) return null;
      const build = name.replace(/^core\./, `${core}.`);
      return kind === "module" ? { id: `../wasm/${build}.wasm`, external: true } : `\0${kind}:${build}.wasm`;
    },
    load(id) {
      const [, kind, build] = /^\0(bytes|url):(.+)\.wasm$/.exec(id) ?? [];
      if (kind === "bytes") return bytesModule(build, isForNode);
      // The path is joined at run time, or a bundler would take the file for an asset to copy.
      if (kind === "url")
        return `export default () => new URL(["..", "wasm", "${build}.wasm"].join("/"), import.meta.url);`;
      return null;
    },
  };
}

const LOADER = "@assemblyscript/loader";

/**
 * The loader's support for managed objects, which our wasm has none of, and a polyfill that writes to `Object`.
 * Without these statements, rollup drops 2 kB of gzipped code, and importing the package changes nothing.
 */
const UNUSED_IN_LOADER = [
  [/const extended = preInstantiate\(imports\);/g, ""],
  [/const exports = postInstantiate\(.*\);/g, "const exports = undefined;"],
  // It is always given a module, and would take one from another realm for bytes.
  [/isModule\(source\) \? source : new WebAssembly\.Module\(source\)/, "source"],
  [/^const utf16 = .*$/m, ""],
  [/^Object\.hasOwn = [^]*?^};/m, ""],
];

export function loaderPlugin() {
  const path = fileURLToPath(import.meta.resolve(LOADER));
  return {
    name: "zestd-loader",
    resolveId: (id) => (id === LOADER ? { id: path, moduleSideEffects: false } : null),
    transform(code, id) {
      if (id !== path) return null;
      return UNUSED_IN_LOADER.reduce((text, [pattern, replacement]) => {
        if (text.search(pattern) < 0) this.error(`${LOADER} has changed: it no longer matches ${pattern}`);
        return text.replace(pattern, replacement);
      }, code);
    },
  };
}
