import { isUtf8 } from 'node:buffer';
import { byteOrderMark, detectEncoding } from '#formats';
import { decodeAs } from '../decode-as.js';
import { ImportError } from '../import-error.js';

const UTF8_SEQUENCE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}/g;
const UTF8_SEQUENCE_OR_STRAY_BYTE = new RegExp(`${UTF8_SEQUENCE.source}|[\\x80-\\xff]`, 'g');

/** Without a mark, UTF-16 shows in the zero bytes of its separators and digits, all on one side. */
function unmarkedUtf16(bytes: Buffer): string | undefined {
  const head = bytes.subarray(0, 2048);
  const zeros = [0, 0];
  head.forEach((byte, index) => (zeros[index & 1] += byte === 0 ? 1 : 0));
  const [even, odd] = zeros;
  if (Math.abs(even - odd) <= head.length / 10) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

/** An editor that saves in another encoding leaves the declaration alone, so a Unicode one proves nothing. */
function declaredByXml(bytes: Buffer): string | undefined {
  const declared = /^\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)/.exec(bytes.toString('latin1', 0, 200))?.[1];
  if (declared === undefined || /^utf/i.test(declared)) return undefined;
  return /^(iso-8859-1|latin-?1|us-ascii)$/i.test(declared) ? 'windows-1252' : declared.toLowerCase();
}

/** UTF-8 into which someone pasted a few Windows-1252 letters: these stand alone among ASCII. */
function isUtf8WithStrayBytes(bytes: Buffer): boolean {
  const raw = bytes.toString('latin1');
  const rest = raw.replace(UTF8_SEQUENCE, '');
  const strays = rest.match(/[\x80-\xff]/g)?.length ?? 0;
  return raw.length - rest.length >= 2 * strays && !/[\x80-\xff]{3}/.test(rest);
}

function decodeUtf8WithStrayBytes(bytes: Buffer): string {
  return bytes
    .toString('latin1')
    .replace(UTF8_SEQUENCE_OR_STRAY_BYTE, (run) =>
      decodeAs(Buffer.from(run, 'latin1'), run.length > 1 ? 'utf-8' : 'windows-1252'),
    )
    .replace(/^\ufeff/, '');
}

/** Its cells are judged, and not its lines. No encoding has these separators inside a character. */
function legacyEncodingOf(bytes: Buffer): string {
  const cells = new Set(bytes.toString('latin1').split(/[\r\n\t,;"<>/]+/));
  const telling = [...cells].filter((cell) => /[\x80-\xff]/.test(cell));
  const encoding = detectEncoding(telling.map((cell) => Buffer.from(cell, 'latin1')));
  const row =
    decodeAs(bytes, encoding)
      .split(/\r\n?|\n/)
      .findIndex((line) => line.includes('\ufffd')) + 1;
  if (row === 0) return encoding;
  throw new ImportError(
    'import-ambiguous-encoding',
    `Row ${row} has text that does not read as ${encoding}, the likeliest encoding. Save the file as UTF-8, or set ` +
      'the option encoding, as in encoding=windows-1251',
  );
}

function encodingOf(bytes: Buffer): string {
  const stated = unmarkedUtf16(bytes) ?? (isUtf8(bytes) ? 'utf-8' : declaredByXml(bytes));
  return stated ?? (isUtf8WithStrayBytes(bytes) ? 'utf-8' : legacyEncodingOf(bytes));
}

/** The text of a manifest. A byte-order mark outranks `chosen`, which outranks detection. */
export function decodeManifest(bytes: Buffer, chosen?: string): { text: string; encoding: string } {
  const encoding = byteOrderMark(bytes)?.encoding ?? chosen ?? encodingOf(bytes);
  const text = encoding === 'utf-8' && !isUtf8(bytes) ? decodeUtf8WithStrayBytes(bytes) : decodeAs(bytes, encoding);
  return { text, encoding };
}
