import type * as Chardet from 'chardet';
import type Iconv from 'iconv-lite';
import { FormatError } from '../core/errors.js';

/** Loads a package on first use, so that a file of ASCII or UTF-8 text never pays for it. Browsers get nothing. */
function lazyPackage<Package>(name: string): () => Package | undefined {
  let loaded: Package | undefined;
  return () => {
    const host = globalThis as { process?: Partial<Pick<NodeJS.Process, 'getBuiltinModule'>> };
    loaded ??= host.process?.getBuiltinModule?.('module').createRequire(import.meta.url)(name) as Package | undefined;
    return loaded;
  };
}

const iconv = lazyPackage<typeof Iconv>('iconv-lite');
const chardet = lazyPackage<typeof Chardet>('chardet');

export function isCodePage(name: string): boolean {
  const library = iconv();
  if (library) return library.encodingExists(name);
  try {
    return new TextDecoder(name).encoding !== 'replacement';
  } catch {
    return false;
  }
}

export function decodeCodePage(bytes: Uint8Array, name: string): string {
  return iconv()?.decode(bytes, name) ?? new TextDecoder(name).decode(bytes);
}

/** A character that the code page lacks becomes `?`. */
export function encodeCodePage(text: string, name: string): Uint8Array {
  const library = iconv();
  if (!library) throw new FormatError('unknown-encoding', `Text cannot be written as ${name} in a browser`);
  return Uint8Array.from(library.encode(text, name));
}

/** What letter statistics make of a long text: encodings with a confidence from 0 to 100, best first. */
export function rankByStatistics(bytes: Uint8Array): { name: string; confidence: number }[] {
  return chardet()?.analyse(bytes) ?? [];
}
