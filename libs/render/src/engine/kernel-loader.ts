/** A constant that a kernel exports: where one of its buffers starts. */
export interface KernelAddress {
  value: number;
}

declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports?: object) => { exports: unknown };
};

function bytesOf(base64: string): Uint8Array {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}

/** Gives a function that makes instances of a kernel, each with its own memory. It compiles on first use. */
export function kernelLoader<Exports>(
  base64: string,
  imports?: object,
): () => Exports & { memory: { buffer: ArrayBuffer } } {
  let module: object | undefined;
  return () => {
    module ??= new WebAssembly.Module(bytesOf(base64));
    return new WebAssembly.Instance(module, imports).exports as Exports & { memory: { buffer: ArrayBuffer } };
  };
}
