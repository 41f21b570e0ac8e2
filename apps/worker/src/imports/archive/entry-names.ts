import { isAscii } from 'node:buffer';
import { posix } from 'node:path';
import type { ImportErrorCode } from '#catalog';
import { detectEncoding } from '#formats';
import { decodeAs } from '../decode-as.js';
import { quoted } from '../import-error.js';
import type { EntryLocation, StoredEntry } from './zip-directory.js';

/** A file of the archive under its clean path. */
export interface ArchiveFile {
  path: string;
  location: EntryLocation;
  problem?: { code: ImportErrorCode; message: string };
}

/** Beside the likeliest, these are taken when the manifest's file names prove them. */
const NAME_ENCODINGS = 'shift_jis cp437 cp850 windows-1252 cp866 gbk euc-kr big5 euc-jp cp852 windows-1251'.split(' ');
const LITTER =
  /(^|\/)(__MACOSX\/|\.(git|svn|Trashes|fseventsd|Spotlight-V100|AppleDouble)\/|(\._[^/]*|\.DS_Store|Thumbs\.db|desktop\.ini|Icon\r|~\$[^/]*|\.~lock\.[^/]*)$)/i;

/** The encodings that unmarked names could be in, the likeliest first. Empty when no name needs one. */
export function possibleNameEncodings(entries: readonly StoredEntry[]): string[] {
  const legacy = entries.flatMap(({ name }) => (typeof name === 'string' || isAscii(name) ? [] : [name]));
  if (legacy.length === 0) return [];
  return [...new Set([detectEncoding(legacy, undefined, { dosCodePages: true }), ...NAME_ENCODINGS])];
}

function escapes(path: string): boolean {
  return /^(\/|[a-z]:\/|\.\.(\/|$))/i.test(posix.normalize(path));
}

function toFile(entry: StoredEntry, name: string): ArchiveFile {
  const printable = name.normalize('NFC').replace(/\p{Cc}/gu, '\ufffd');
  const { location } = entry;
  if (escapes(printable)) {
    const message = `The path ${quoted(printable)} leads out of the archive`;
    return { path: printable, location, problem: { code: 'import-unsafe-path', message } };
  }
  const path = posix.normalize(printable);
  if (entry.fault === undefined) return { path, location };
  return { path, location, problem: { code: 'import-unreadable-entry', message: `The file ${entry.fault}` } };
}

function withoutTopFolders(files: ArchiveFile[]): ArchiveFile[] {
  const inside = files.filter((file) => file.problem?.code !== 'import-unsafe-path');
  let top = inside.at(0)?.path.replace(/[^/]*$/, '') ?? '';
  for (const { path } of inside) while (!path.startsWith(top)) top = top.replace(/[^/]*\/$/, '');
  for (const file of inside) file.path = file.path.slice(top.length);
  return files;
}

function withoutRepeats(files: ArchiveFile[]): ArchiveFile[] {
  const firsts = new Map<string, ArchiveFile>();
  return files.filter((file) => {
    const first = firsts.get(file.path);
    if (!first) return firsts.set(file.path, file);
    file.problem ??= { code: 'import-duplicate-path', message: 'An earlier file of the archive has the same path' };
    return first.location.crc32 !== file.location.crc32;
  });
}

/** The files of an archive, without folders, what operating systems leave behind, or a folder around everything. */
export function nameEntries(entries: readonly StoredEntry[], encoding = 'utf-8'): ArchiveFile[] {
  const files = entries.flatMap((entry) => {
    // Backslashes are replaced after decoding, because 0x5C is also the second byte of kanji such as 表.
    const name = (typeof entry.name === 'string' ? entry.name : decodeAs(entry.name, encoding)).replaceAll('\\', '/');
    return name.endsWith('/') || LITTER.test(name) ? [] : [toFile(entry, name)];
  });
  return withoutRepeats(withoutTopFolders(files));
}
