import { posix } from 'node:path';
import type { NamedObject, ToneRecord } from '#catalog';
import type { ExportedTone } from './exported-tone.js';

/** A stored object and its place in the archive. */
export interface ExportFile {
  path: string;
  sha256: string;
  bytes: number;
}

export type TonePlaces = Pick<ExportedTone, 'file' | 'sideFiles' | 'artwork'>;

/** Names that an import would take for a manifest or for litter, or that Windows reserves. */
const RESERVED =
  /^([.~]|__MACOSX$|(thumbs|desktop|con|prn|aux|nul|com\d|lpt\d)(\.|$)|(manifest|metadata|catalog|catalogue)\.)/i;
const LONGEST_NAME_BYTES = 255;
const LONGEST_FOLDER_BYTES = 1024;

/** A name that any system can unpack, and that a manifest's cell can hold. */
function portableName(name: string): string {
  const base = name.normalize('NFC').replace(/^.*[/\\]/s, '');
  const plain = base.replace(/[:*?"<>|\p{C}]|[^\S ]|^ |[. ]$/gu, '_');
  const short =
    (Buffer.byteLength(plain) < LONGEST_NAME_BYTES ? plain : [...plain].slice(-60).join('')).trim() || 'tone';
  return RESERVED.test(short) ? `_${short}` : short;
}

/** The folders of a path, each with its slash. */
function portableFolder(path: string): string {
  const names = posix
    .dirname(path)
    .split('/')
    .filter((name) => name !== '.');
  const folder = names.map((name) => `${portableName(name)}/`).join('');
  return Buffer.byteLength(folder) > LONGEST_FOLDER_BYTES ? 'tones/' : folder;
}

/** Gives the files of one archive their paths. A side file or a cover that many tones share is there once. */
export class ExportLayout {
  readonly files: ExportFile[] = [];
  /** Files, and folders with a slash at the end, as a file system that ignores case would compare them. */
  private readonly taken = new Set<string>();
  private readonly sharedPaths = new Map<string, string>();

  /** A tone has the path that it had in the archive that it came in, unless an earlier one has taken that. */
  add({ path, sideFiles, artwork, ...tone }: ToneRecord): TonePlaces {
    return {
      file: this.place(path ? portableFolder(path) : 'tones/', { ...tone, name: path ?? tone.fileName ?? tone.id }),
      sideFiles: sideFiles.map((side) => this.share('side-files/', side)),
      artwork: artwork && this.share('artwork/', artwork),
    };
  }

  private share(folder: string, object: NamedObject): { file: string; name: string } {
    const key = `${object.sha256}/${object.name}`;
    const file = this.sharedPaths.get(key) ?? this.place(folder, object);
    this.sharedPaths.set(key, file);
    return { file, name: object.name };
  }

  private place(folder: string, { name, sha256, bytes }: NamedObject): string {
    const wanted = folder + portableName(name);
    let path = wanted;
    for (let number = this.files.length; !this.take(path); number++) path = `copy-${number}/${wanted}`;
    this.files.push({ path, sha256, bytes });
    return path;
  }

  private take(path: string): boolean {
    const key = path.normalize('NFKC').toLowerCase();
    const folders = [...key.matchAll(/\//g)].map(({ index }) => key.slice(0, index));
    if ([key, `${key}/`, ...folders].some((each) => this.taken.has(each))) return false;
    for (const each of [key, ...folders.map((folder) => `${folder}/`)]) this.taken.add(each);
    return true;
  }
}
