import { posix } from 'node:path';
import type { ArchiveFile } from '#archives';
import { CarillonError } from '#formats';
import {
  CANNOT_REFER,
  COMPANION,
  HAS_COMPANIONS,
  IN_A_REFERENCE,
  REFERABLE_EXTENSION,
  SIDE_FILE,
} from '../file-names.js';
import { type FileIndex, pathKey } from './file-index.js';

const LONGEST_REFERENCE = 260;
const MOST_REFERENCES = 256;
const MOST_SIDE_FILES = 64;

function unescaped(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/**
 * Works out which files of an archive each tone needs. XMF and File Reference messages name them in plain text, so the
 * names are looked for in the tone's bytes: a file found needlessly does no harm, and no format has to be parsed.
 */
export class SideFileFinder {
  private readonly baseNames: Set<string>;
  private readonly references = new Map<ArchiveFile, ArchiveFile[]>();
  private readonly hasReferableFiles: boolean;

  constructor(
    files: readonly ArchiveFile[],
    private readonly index: FileIndex,
    private readonly unpack: (file: ArchiveFile) => Promise<Buffer>,
  ) {
    this.baseNames = new Set(files.map((file) => pathKey(posix.basename(file.path))));
    this.hasReferableFiles = files.some((file) => IN_A_REFERENCE.test(file.path));
  }

  async sideFilesOf(tone: ArchiveFile): Promise<ArchiveFile[]> {
    const companions = HAS_COMPANIONS.test(tone.path) ? this.index.siblingsOf(tone) : [];
    const found = new Set([tone, ...companions.filter((file) => COMPANION.test(file.path))]);
    for (const file of found) {
      if (found.size > MOST_SIDE_FILES) break;
      for (const referred of await this.referredToBy(file)) found.add(referred);
    }
    return [...found].slice(1, MOST_SIDE_FILES + 1).filter((file) => !file.problem);
  }

  private async referredToBy(file: ArchiveFile): Promise<ArchiveFile[]> {
    if (!this.hasReferableFiles || file.problem || CANNOT_REFER.test(file.path)) return [];
    const known = this.references.get(file) ?? (await this.scan(file));
    this.references.set(file, known);
    return known;
  }

  private async scan(file: ArchiveFile): Promise<ArchiveFile[]> {
    const bytes = await this.unpack(file).catch((error: unknown) => {
      // The row's own outcome will say that the file is damaged.
      if (error instanceof CarillonError) return Buffer.alloc(0);
      throw error;
    });
    const raw = bytes.toString('latin1');
    const isXmf = raw.startsWith('XMF_');
    const found: ArchiveFile[] = [];
    let seen = 0;
    for (const { 0: extension, index } of raw.matchAll(REFERABLE_EXTENSION)) {
      if (++seen > MOST_REFERENCES) break;
      // A track name often is the name of some MIDI file; only XMF can refer to one.
      if (!isXmf && !SIDE_FILE.test(extension)) continue;
      const before = bytes.toString('utf8', Math.max(0, index - LONGEST_REFERENCE), index + extension.length);
      const referred = this.fileEnding(unescaped(/[^\p{Cc}\ufffd]*$/u.exec(before)?.[0] ?? ''), file);
      if (referred) found.push(referred);
    }
    return found;
  }

  /** The file with the longest name that `text` ends in. A length byte or a scheme may come before the name. */
  private fileEnding(text: string, referrer: ArchiveFile): ArchiveFile | undefined {
    const path = pathKey(text).replaceAll('\\', '/');
    const last = posix.basename(path);
    const name = Array.from(last, (_, start) => last.slice(start)).find((tail) => this.baseNames.has(tail));
    if (name === undefined) return undefined;
    const folder = posix.dirname(referrer.path);
    const whole = name === last ? this.index.find(path.replace(/^.*?file:\/*/, ''), folder) : [];
    return whole.at(0) ?? this.index.find(name, folder).at(0);
  }
}
