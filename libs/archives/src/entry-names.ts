import { isAscii } from 'node:buffer';
import { posix } from 'node:path';
import { decodeText, detectEncoding } from '#formats';
import type { ArchiveErrorCode } from './errors.js';
import type { EntryLocation, StoredEntry } from './zip-directory.js';

/** A file of the archive under its clean path. */
export interface ArchiveFile {
  path: string;
  location: EntryLocation;
  problem?: { code: ArchiveErrorCode; message: string };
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

/** Whether a path is of what operating systems and editors leave behind. */
export function isLitter(path: string): boolean {
  return LITTER.test(path);
}

/** The names of the nested archives around an entry, and then its own. */
function namesOf({ name, parent }: StoredEntry, encoding: string): string[] {
  // Backslashes are replaced after decoding, because 0x5C is also the second byte of kanji such as 表.
  const own = (typeof name === 'string' ? name : decodeText(name, encoding)).replaceAll('\\', '/');
  return parent ? [...namesOf(parent, encoding), own] : [own];
}

function toFile(entry: StoredEntry, names: string[]): ArchiveFile {
  const printable = names
    .join('/')
    .normalize('NFC')
    .replace(/\p{Cc}/gu, '\ufffd');
  const { location } = entry;
  if (names.some(escapes)) {
    const message = `The path "${printable}" leads out of the archive`;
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

function namedFiles(entries: readonly StoredEntry[], encoding: string): ArchiveFile[] {
  return entries.flatMap((entry) => {
    const names = namesOf(entry, encoding);
    return names.some((name) => name.endsWith('/') || isLitter(name)) ? [] : [toFile(entry, names)];
  });
}

/** The files of an archive under their whole paths, without folders or what operating systems leave behind. */
export function filesOf(entries: readonly StoredEntry[]): ArchiveFile[] {
  return withoutRepeats(namedFiles(entries, possibleNameEncodings(entries)[0] ?? 'utf-8'));
}

/** The same, with unmarked names read in `encoding`, and without a folder around everything. */
export function nameEntries(entries: readonly StoredEntry[], encoding = 'utf-8'): ArchiveFile[] {
  return withoutRepeats(withoutTopFolders(namedFiles(entries, encoding)));
}
