import { statSync } from 'node:fs';
import { basename, extname, parse, resolve } from 'node:path';
import {
  CarillonError,
  detectFormat,
  findTones,
  type FoundTone,
  isTone,
  type Limits,
  parseFile,
  type SideFile,
} from '#formats';
import { extensionsWhere, FORMAT_INFO, holdsMusic } from '#media';
import { type Input, type InputFlags, limitsOf, readWithin, sizeLimitFor, unreadable } from '../input.js';
import { failureOf, type Outcome } from '../report.js';
import type { ArchiveFlags } from './archive.js';
import type { Candidate, Folder } from './candidate.js';
import { filesBelow, namedFile, type Obstacle } from './disk.js';

/** A tone, and where it stands in the tree of inputs. */
export interface Tone {
  input: Input;
  folder: Folder;
  stem: string;
}

/** A tone, or the outcome of a file that gives none. */
export type Found = Tone | Outcome;

export interface FinderOptions extends InputFlags, ArchiveFlags {
  /** Take a named file as one tone, even if it holds several. */
  whole?: boolean;
  /** Whether a folder holds results and is not to be searched. */
  isLeftOut(realPath: string): boolean;
  /** `looksLikeTone` says that its name promised one. */
  onPassedOver(file: string, looksLikeTone: boolean): void;
}

const HEAD_BYTES = 2 ** 16;
const TONE_EXTENSIONS = extensionsWhere(holdsMusic);
/** The archive reader is loaded only for a file that could be one. */
const startsWithPk = (head: Uint8Array): boolean => head[0] === 0x50 && head[1] === 0x4b && head[2] < 8;

function isMusic({ bytes }: FoundTone, limits: Limits): boolean {
  const format = detectFormat(bytes);
  if (!format || holdsMusic(FORMAT_INFO[format.name])) return format !== undefined;
  try {
    return FORMAT_INFO[format.name].kind === 'dump' && isTone(parseFile(bytes, { limits }));
  } catch {
    return false;
  }
}

/** Finds the tones in files, folders and archives, one at a time, so that memory does not follow their number. */
export class Finder {
  /** Whether a folder, an archive or a file of several tones has been met. */
  hasSearched = false;
  private readonly limits: Required<Limits>;

  constructor(private readonly options: FinderOptions) {
    this.limits = limitsOf(options);
  }

  /** Among several arguments, each folder and archive keeps its own name in the tree. */
  async *find(files: readonly string[]): AsyncGenerator<Found, void> {
    const top: Folder = {};
    for (const file of files) {
      const own = files.length > 1 ? { name: basename(resolve(file)), parent: top } : top;
      let count = 0;
      try {
        for await (const found of this.inArgument(file, top, own)) {
          count++;
          yield found;
        }
        if (count === 0) throw new CarillonError('no-tones', `There is no tone in ${file}`);
      } catch (error) {
        yield failureOf(file, unreadable(file, error));
      }
    }
  }

  private async *inArgument(file: string, top: Folder, own: Folder): AsyncGenerator<Found, void> {
    const stats = statSync(file);
    if (stats.isDirectory()) return yield* this.among(filesBelow(file, own, (path) => this.options.isLeftOut(path)));
    const candidate = stats.isFile() ? namedFile(file, top) : await this.piped(file, top);
    const head = await candidate.head(HEAD_BYTES);
    if (startsWithPk(head)) return yield* this.inArchive(candidate, own);
    if (candidate.size > this.limits.maxFileBytes && !this.mayBePack(candidate, head)) {
      yield await this.unread(candidate, head);
      return;
    }
    const bytes = await this.bytesOf(candidate, head);
    const tones = findTones(bytes, { limits: this.limits, encoding: this.options.encoding });
    const isWhole = tones.length === 0 || (this.options.whole && detectFormat(bytes) !== undefined);
    yield* this.tonesOf(candidate, isWhole ? [{ bytes }] : tones);
  }

  /** A pipe can be read only once. */
  private async piped(file: string, folder: Folder): Promise<Candidate> {
    const bytes = Buffer.from(await readWithin(file, this.limits));
    const { bufferSource } = await import('#archives');
    const read = (): Promise<Uint8Array> => Promise.resolve(bytes);
    const open = (): ReturnType<typeof bufferSource>[] => [bufferSource(bytes)];
    return { file, name: basename(file), folder, size: bytes.length, head: read, read, open, companions: () => [] };
  }

  private async *among(files: Iterable<Candidate | Obstacle>): AsyncGenerator<Found, void> {
    this.hasSearched = true;
    for (const candidate of files) {
      try {
        if ('name' in candidate) yield* this.inFile(candidate);
        else if (candidate.error) yield failureOf(candidate.file, unreadable(candidate.file, candidate.error));
        else this.passOver(candidate.file);
      } catch (error) {
        yield failureOf(candidate.file, unreadable(candidate.file, error));
      }
    }
  }

  private async *inFile(candidate: Candidate): AsyncGenerator<Found, void> {
    const { file, name, folder, size } = candidate;
    // What macOS writes beside each file on a card.
    if (name.startsWith('._')) return this.options.onPassedOver(file, false);
    const head = await candidate.head(HEAD_BYTES);
    if (startsWithPk(head) && candidate.open) return yield* this.inArchive(candidate, { name, parent: folder });
    if (size > this.limits.maxFileBytes && !this.mayBePack(candidate, head)) {
      if (isMusic({ bytes: head }, this.limits)) yield await this.unread(candidate, head);
      else this.passOver(file);
      return;
    }
    const found = findTones(await this.bytesOf(candidate, head), {
      limits: this.limits,
      encoding: this.options.encoding,
    });
    const tones = found.filter((tone) => isMusic(tone, this.limits));
    if (tones.length === 0) this.passOver(file);
    else yield* this.tonesOf(candidate, tones);
  }

  private async *inArchive(candidate: Candidate, folder: Folder): AsyncGenerator<Found, void> {
    const { filesInArchive } = await import('./archive.js');
    for (const source of candidate.open?.() ?? []) {
      const files = await filesInArchive(candidate.file, source, folder, this.options);
      if (files) yield* this.among(files);
      else this.passOver(candidate.file);
    }
  }

  /** A pack may be as large as what a file may unpack to. */
  private mayBePack({ size }: Candidate, head: Uint8Array): boolean {
    const format = detectFormat(head);
    return size <= this.limits.maxUnpackedBytes && (!format || FORMAT_INFO[format.name].kind === 'score');
  }

  /** What comes from an archive is read again, for its checksum. */
  private async bytesOf(candidate: Candidate, head: Uint8Array): Promise<Uint8Array> {
    return candidate.path && head.length === candidate.size ? head : candidate.read(candidate.size);
  }

  /** A large file is left for whoever works on it, who knows the limit of its format. */
  private async unread(candidate: Candidate, head: Uint8Array): Promise<Tone> {
    const { file, name, folder, path } = candidate;
    const content = path ? { path } : { bytes: await candidate.read(this.limits[sizeLimitFor(head)]) };
    return { input: { file, content, companions: [] }, folder, stem: parse(name).name };
  }

  private async *tonesOf(candidate: Candidate, tones: FoundTone[]): AsyncGenerator<Tone, void> {
    const { file, name, folder } = candidate;
    const companions: SideFile[] = [];
    for (const companion of tones.length === 1 ? candidate.companions() : []) {
      companions.push({ name: companion.name, bytes: await companion.read(this.limits.maxFileBytes) });
    }
    this.hasSearched ||= tones.length > 1;
    for (const [index, { bytes, encoding }] of tones.entries()) {
      const [label, suffix] = tones.length > 1 ? [`#${index + 1}`, `-${index + 1}`] : ['', ''];
      const input = { file: file + label, content: { bytes }, encoding, companions };
      yield { input, folder, stem: parse(name).name + suffix };
    }
  }

  private passOver(file: string): void {
    this.options.onPassedOver(file, TONE_EXTENSIONS.includes(extname(file).slice(1).toLowerCase()));
  }
}
