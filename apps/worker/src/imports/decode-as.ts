import { decodeText, encodingNamed } from '#formats';
import { ImportError, quoted } from './import-error.js';

export function decodeAs(bytes: Uint8Array, encoding: string): string {
  if (encodingNamed(encoding)) return decodeText(bytes, encoding);
  throw new ImportError('import-unknown-encoding', `There is no encoding named ${quoted(encoding)}`);
}
