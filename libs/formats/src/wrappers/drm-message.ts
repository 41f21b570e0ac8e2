// OMA DRM 1.0: a MIME multipart body whose first line, in a saved file, is all that names the boundary.
import { tagAt } from '../core/byte-reader.js';
import { FormatError } from '../core/errors.js';
import type { WrapperContext } from './codes.js';
import type { Contents, Wrapper } from './wrapper.js';

const HEAD_BYTES = 4096;
/** Servers' scripts put blank lines or a byte-order mark first, and write line ends of one byte. */
const OPENING = /^(?:\xef\xbb\xbf)?\s{0,16}(--[ -~]{0,198}[!-~])[ \t]{0,8}(\r?\n)((?:[ -~\t\x80-\xff]+\r?\n)+)\r?\n/;
const MAY_OPEN = /^[\xef\xbb\xbf\s]*--|^(HTTP\/|[\w-]+:)/;
/** A download may be saved with the headers that it came under. */
const OUTER_HEADERS = /^(?:[ -~\t]+\r?\n)+\r?\n/;
/** DRM Content Format: a version, two lengths, and the media type that they measure. */
const ENCRYPTED_OBJECT = /^\x01..[a-z]+\/[ -~]+.{2,10}?Encryption-Method|^.{4}ftypodcf/s; // eslint-disable-line no-control-regex

const RIGHTS_TYPE = /^application\/vnd\.oma\.drm\.rights/;
const ENCRYPTED_TYPE = /^application\/vnd\.oma\.drm\.(content|dcf)/;

interface Opening {
  delimiter: string;
  lineEnd: string;
  header(name: string): string;
  bodyStart: number;
}

function openingOf(bytes: Uint8Array): Opening | undefined {
  // Nearly every other file is ruled out here, before its head is made into text.
  if (!MAY_OPEN.test(tagAt(bytes, 0, 24))) return undefined;
  const head = tagAt(bytes, 0, HEAD_BYTES);
  const outer = OUTER_HEADERS.exec(head)?.[0] ?? '';
  const start = /^\w[^]*vnd\.oma\.drm\.message/i.test(outer) ? outer.length : 0;
  const [whole, delimiter, lineEnd, headers] = OPENING.exec(head.slice(start)) ?? [];
  if (whole === undefined) return undefined;
  const header = (name: string): string =>
    new RegExp(`^${name}[ \\t]*:\\s*([^;\\s]*)`, 'im').exec(headers)?.[1].toLowerCase() ?? '';
  return header('content-type') ? { delimiter, lineEnd, header, bodyStart: start + whole.length } : undefined;
}

function isEncryptedObject(bytes: Uint8Array): boolean {
  return bytes[0] <= 1 && ENCRYPTED_OBJECT.test(tagAt(bytes, 0, 600));
}

/** Where the next line starts that is the delimiter, or -1. */
function nextDelimiter(bytes: Uint8Array, delimiter: string, from: number): number {
  for (let at = bytes.indexOf(0x0a, from); at >= 0; at = bytes.indexOf(0x0a, at + 1)) {
    if (bytes[at + 1] === 0x2d && bytes[at + 2] === 0x2d && tagAt(bytes, at + 1, delimiter.length) === delimiter)
      return at + 1;
  }
  return -1;
}

function fromBase64(body: Uint8Array, offset: number): Uint8Array {
  try {
    return Uint8Array.from(atob(new TextDecoder().decode(body)), (letter) => letter.charCodeAt(0));
  } catch {
    throw new FormatError('malformed', 'The forward-lock message says base64, and is not', offset);
  }
}

function refusal(why: string): FormatError {
  return new FormatError('protected', `The file is protected by OMA DRM: ${why}`, 0);
}

function open(bytes: Uint8Array, { diagnostics }: WrapperContext): Contents {
  const opening = openingOf(bytes);
  const type = opening?.header('content-type') ?? '';
  if (!opening || ENCRYPTED_TYPE.test(type)) throw refusal('its content is encrypted');
  if (RIGHTS_TYPE.test(type)) throw refusal('it may be used only as its rights object allows');
  const { delimiter, lineEnd, bodyStart } = opening;
  const next = nextDelimiter(bytes, delimiter, bodyStart - 1);
  const following = next < 0 ? '' : tagAt(bytes, next + delimiter.length, HEAD_BYTES);
  if (/^[ \t]*\r?\n\S/.test(following)) {
    if (/application\/vnd\.oma\.drm\./i.test(following))
      throw refusal('it may be used only as its rights object allows');
    throw new FormatError('unsupported', 'The message has several parts, and a forward-lock message has one', next);
  }
  if (next < 0) diagnostics.report('warning', 'dm-unclosed', bytes.length, 'The message has no closing boundary');
  // The line end before a delimiter belongs to the delimiter.
  const end = next < 0 ? bytes.length : next - (lineEnd.length === 2 && bytes[next - 2] === 0x0d ? 2 : 1);
  const body = bytes.subarray(bodyStart, Math.max(bodyStart, end));
  const inside = opening.header('content-transfer-encoding') === 'base64' ? fromBase64(body, bodyStart) : body;
  if (isEncryptedObject(inside)) throw refusal('its content is encrypted');
  if (openingOf(inside)) throw new FormatError('unsupported', 'The message holds another message', bodyStart);
  diagnostics.report(
    'info',
    'dm-forward-lock',
    0,
    `The file is a forward-lock message. Offsets count from the tone at byte ${bodyStart}`,
  );
  return { bytes: inside, noTransfer: true };
}

export const drmMessage: Wrapper = {
  name: 'dm',
  recognises: (bytes) => openingOf(bytes) !== undefined || isEncryptedObject(bytes),
  open,
};
