import { TONE_FORMAT_TITLES } from '#media';
import { tagAt } from './core/index.js';

const HEAD_BYTES = 64;

type ForeignKind = 'picture' | 'document';

/** Files that people upload by mistake, by how they start, with one character a byte. */
const SIGNATURES: readonly [RegExp, string, ForeignKind?][] = [
  [/^PK/, 'a ZIP archive'],
  [/^(Rar!|7z\xbc\xaf|.\x8b)/s, 'a compressed archive'],
  [/^(ID3|\xff[\xf0\xf1\xf8\xf9])/, 'AAC audio outside an M4A file'],
  [/^\xff[\xe2\xe3\xf2\xf3\xfa\xfb]/, 'MP3 audio that is cut short or damaged'],
  [/^\xff[\xf4-\xf7\xfc\xfd]/, 'MPEG audio of layer 1 or 2'],
  [/^OggS/, 'Ogg that is damaged, or has neither Vorbis nor Opus'],
  [/^#!AMR/, 'AMR audio of several channels'],
  [/^0&\xb2u/, 'Windows Media'],
  [/^.{4}ftyp(heic|heix|mif1|avif)/s, 'a picture', 'picture'],
  [/^\s*\/\/SCK/i, 'a Nokia logo or picture message'],
  [/^SMF2CLIP/, 'a MIDI 2.0 clip'],
  [/^(\x89PNG|\xff\xd8\xff|GIF8[79]a|RIFF.{4}WEBP|II\*\0|MM\0\*)/s, 'a picture', 'picture'],
  [/^%PDF/, 'a PDF document', 'document'],
  [/^(\xd0\xcf\x11\xe0|\{\\rtf|8BPS)/, 'a document', 'document'], // eslint-disable-line no-control-regex
  [/^\s*<(!doctype html|html)/i, 'a web page'],
  [/^version https:\/\/git-lfs/, 'a Git LFS pointer'],
];

/** Whether a file starts as a picture or a document does. */
export function foreignKindOf(bytes: Uint8Array): ForeignKind | undefined {
  const head = tagAt(bytes, 0, HEAD_BYTES);
  return SIGNATURES.find(([signature]) => signature.test(head))?.[2];
}

/** Says why bytes that no format recognises are refused, and what they seem to be instead. */
export function describeForeignFile(bytes: Uint8Array): string {
  const head = tagAt(bytes, 0, HEAD_BYTES);
  const kind = SIGNATURES.find(([signature]) => signature.test(head))?.[1];
  if (kind) return `The file is ${kind}, not ${TONE_FORMAT_TITLES}`;
  const hex = Array.from(bytes.subarray(0, 8), (byte) => byte.toString(16).padStart(2, '0')).join(' ');
  return `The file is not ${TONE_FORMAT_TITLES}: it starts with ${hex}`;
}
