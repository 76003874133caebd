// The build for edge workers replaces this file with compile.edge.ts.

export function compile(bytes: BufferSource): Promise<WebAssembly.Module> {
  return WebAssembly.compile(bytes);
}
