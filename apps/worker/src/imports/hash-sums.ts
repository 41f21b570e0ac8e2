import { createHash } from 'node:crypto';
import { ImportError } from './import-error.js';

/** What a file must hash to, in hexadecimal. */
export interface HashSum {
  algorithm: string;
  value: string;
}

export function checkHashSum(bytes: Uint8Array, expected: HashSum | undefined): void {
  if (!expected) return;
  const { algorithm, value } = expected;
  const found = createHash(algorithm).update(bytes).digest('hex');
  if (found === value) return;
  const message = `The file's ${algorithm.toUpperCase()} hash sum is ${found}, and its message gives ${value}`;
  throw new ImportError('import-wrong-hash', message);
}
