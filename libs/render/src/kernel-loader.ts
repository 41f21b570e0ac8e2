/** A constant that a kernel exports: where one of its buffers starts. */
export interface KernelAddress {
  value: number;
}

declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: unknown };
};

/** Gives a function that makes instances of a kernel, each with its own memory. It compiles on first use. */
export function kernelLoader<Exports>(base64: string): () => Exports & { memory: { buffer: ArrayBuffer } } {
  let module: object | undefined;
  return () => {
    module ??= new WebAssembly.Module(Uint8Array.from(atob(base64), (character) => character.charCodeAt(0)));
    return new WebAssembly.Instance(module).exports as Exports & { memory: { buffer: ArrayBuffer } };
  };
}
