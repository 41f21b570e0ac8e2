import { posix } from 'node:path';
import type { ArchiveFile } from '#archives';
import { NOT_A_TONE, SIDE_FILE } from '../file-names.js';

/** Ignores case and width, and that Windows and Unicode disagree on the Shift-JIS wave dash. */
export function pathKey(path: string): string {
  return path.normalize('NFKC').replaceAll('〜', '~').toLowerCase();
}

export function withoutExtension(path: string): string {
  return path.replace(/\.[^./]*$/, '');
}

function tailsOf(path: string): string[] {
  return path.split('/').map((_, index, parts) => parts.slice(index).join('/'));
}

function add(index: Map<string, ArchiveFile[]>, key: string, file: ArchiveFile): void {
  const files = index.get(key);
  if (files) files.push(file);
  else index.set(key, [file]);
}

/** Finds the files of an archive by the names that people write for them. */
export class FileIndex {
  private readonly byPath = new Map<string, ArchiveFile[]>();
  private readonly byPathStem = new Map<string, ArchiveFile[]>();
  private readonly byTail = new Map<string, ArchiveFile[]>();
  private readonly byTailStem = new Map<string, ArchiveFile[]>();

  constructor(files: readonly ArchiveFile[]) {
    for (const file of files) {
      if (file.problem?.code === 'import-unsafe-path' || file.problem?.code === 'import-duplicate-path') continue;
      const key = pathKey(file.path);
      add(this.byPath, key, file);
      add(this.byPathStem, withoutExtension(key), file);
      for (const tail of tailsOf(key).slice(-8)) {
        add(this.byTail, tail, file);
        add(this.byTailStem, withoutExtension(tail), file);
      }
    }
  }

  /** What `name`, written in a file in `folder`, can mean. More than one file is an ambiguity. */
  find(name: string, folder = ''): ArchiveFile[] {
    const written = name.replaceAll('\\', '/');
    const found = this.findPath(written, folder) ?? this.findPath(written.replace(/[¥￥]/g, '/'), folder) ?? [];
    if (found.length < 2) return found;
    const sameCase = found.filter((file) => file.path === posix.join(folder, written) || file.path === written);
    return sameCase.length === 1 ? sameCase : found;
  }

  /** The files in the same folder with the same name but for the extension. */
  siblingsOf(file: ArchiveFile): ArchiveFile[] {
    const stem = withoutExtension(pathKey(file.path));
    return (this.byPathStem.get(stem) ?? []).filter((other) => other !== file);
  }

  private findPath(path: string, folder: string): ArchiveFile[] | undefined {
    const key = pathKey(posix.normalize(path));
    const near = pathKey(posix.join(folder, path));
    const isAbsolute = /^(\/|[a-z]+:)/.test(key);
    const tones = (files?: ArchiveFile[]): ArchiveFile[] | undefined => {
      const playable = files?.filter((file) => !NOT_A_TONE.test(file.path));
      const whole = playable?.filter((file) => !SIDE_FILE.test(file.path));
      return [whole, playable].find((found) => found?.length) ?? files;
    };
    return (
      this.byPath.get(near) ??
      this.byPath.get(key) ??
      this.byTail.get(key) ??
      // The name may begin with folders that the archive lacks, such as its own top folder.
      tailsOf(key)
        .map((tail) => (isAbsolute ? this.byTail : this.byPath).get(tail))
        .find(Boolean) ??
      tones(this.byPathStem.get(near) ?? this.byTailStem.get(key))
    );
  }
}
