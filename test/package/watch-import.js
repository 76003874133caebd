// Loads the entry points that the arguments name, and prints what that did to the process.

import { createRequire } from "node:module";

const [loader, ...specifiers] = process.argv.slice(2);
const load = loader === "import" ? (specifier) => import(specifier) : createRequire(import.meta.url);

const keysOf = (object) => Reflect.ownKeys(object).map(String);
const snapshot = () => ({
  keys: [globalThis, Object, Object.prototype, Symbol, Uint8Array, Uint8Array.prototype, process].map(keysOf),
  handlers: process.eventNames().map((name) => `${String(name)}: ${process.listenerCount(name)}`),
  timers: process.getActiveResourcesInfo().filter((kind) => /Timeout|Immediate|MessagePort/.test(kind)),
});

const used = [];
let compiled;
for (const name of ["Module", "Instance", "Memory", "compile", "instantiate", "validate"]) {
  const spy =
    (forward) =>
    (target, ...rest) => {
      used.push(name);
      if (name === "Module") compiled = Buffer.from(rest[0][0]).toString("base64");
      return forward(target, ...rest);
    };
  WebAssembly[name] = new Proxy(WebAssembly[name], { apply: spy(Reflect.apply), construct: spy(Reflect.construct) });
}

const before = snapshot();
const names = {};
for (const specifier of specifiers) names[specifier] = Object.keys(await load(specifier)).sort();
const after = snapshot();
const usedByImport = used.splice(0);
(await load("zestd")).compress("text");
console.log(JSON.stringify({ before, after, usedByImport, usedByCall: used, compiled, names }));
