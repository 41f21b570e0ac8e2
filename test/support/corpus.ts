import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const CORPUS_DIR = process.env.CORPUS_DIR ?? fileURLToPath(new URL('../../../shared/corpus', import.meta.url));

/** MFi, Nokia tones, RMF and DRM messages. */
export const MORE_CORPUS_DIR = process.env.MORE_CORPUS_DIR ?? join(CORPUS_DIR, '../more-corpus');

/** Set by `CORPUS_ALL=1`: slow suites then take every file instead of a sample. */
export const WHOLE_CORPUS = process.env.CORPUS_ALL === '1';

/** The rows of expected.tsv. An empty cell, meaning that no agreed value exists, becomes undefined. */
export function corpusFiles(folder = CORPUS_DIR) {
  const [header, ...lines] = readFileSync(join(folder, 'expected.tsv'), 'utf8').split('\n').filter(Boolean);
  const columns = header.split('\t');
  return lines.map((line) => {
    const cells = Object.fromEntries(line.split('\t').map((cell, index) => [columns[index], cell || undefined]));
    return {
      file: cells.file,
      path: join(folder, cells.file),
      format: cells.format,
      kind: cells.kind,
      origin: cells.origin,
      expect: cells.expect,
      notes: cells.notes && Number(cells.notes),
      durationMs: cells.duration_ms && Number(cells.duration_ms),
      ma3Loader: cells.ma3_loader,
      title: cells.title,
      tags: cells.tags?.split(/[ ,]/) ?? [],
      read: () => new Uint8Array(readFileSync(join(folder, cells.file))),
    };
  });
}

/** Up to `perKind` evenly spaced files of each kind, or all of them for the whole corpus. */
export function sampleOf(files, perKind) {
  if (WHOLE_CORPUS) return files;
  return [...new Set(files.map((file) => file.kind))].flatMap((kind) => {
    const ofKind = files.filter((file) => file.kind === kind);
    const step = Math.ceil(ofKind.length / perKind);
    return ofKind.filter((_, index) => index % step === 0);
  });
}
