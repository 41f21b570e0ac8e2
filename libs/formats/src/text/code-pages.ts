import { iconv } from './libraries.js';

export function isCodePage(name: string): boolean {
  return iconv().encodingExists(name);
}

export function decodeCodePage(bytes: Uint8Array, name: string): string {
  return iconv().decode(bytes, name);
}

/** A character that the code page lacks becomes `?`. */
export function encodeCodePage(text: string, name: string): Uint8Array {
  return Uint8Array.from(iconv().encode(text, name));
}
