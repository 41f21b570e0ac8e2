import { decodeText, encodingNamed } from '#formats';
import { ImportError, quoted } from './import-error.js';

export function knownEncoding(encoding: string): string {
  if (encodingNamed(encoding)) return encoding;
  throw new ImportError('import-unknown-encoding', `There is no encoding named ${quoted(encoding)}`);
}

export function decodeAs(bytes: Uint8Array, encoding: string): string {
  return decodeText(bytes, knownEncoding(encoding));
}
