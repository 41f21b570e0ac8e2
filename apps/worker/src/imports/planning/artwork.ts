import { type ArchiveFile, type ByteSource, unpackEntry } from '#archives';
import type { Failure } from '#catalog';
import { CarillonError, foreignKindOf } from '#formats';
import { checkHashSum } from '../hash-sums.js';
import { ImportError } from '../import-error.js';
import { addNote, type PlannedItem } from './planned-item.js';

async function faultOf(archive: ByteSource, { artwork }: PlannedItem, maxBytes: number): Promise<Failure | undefined> {
  try {
    const bytes = await unpackEntry(archive, artwork!.file.location, maxBytes);
    checkHashSum(bytes, artwork!.hash);
    if (foreignKindOf(bytes) === 'picture') return undefined;
    throw new ImportError('import-invalid-artwork', 'The file is not a JPEG, PNG, GIF, WebP or TIFF picture');
  } catch (error) {
    if (error instanceof CarillonError) return { code: error.code as string, message: error.message };
    throw error;
  }
}

/** Says what becomes of each picture that rows name. A bad one is rejected by itself, and its tones go without. */
export async function checkArtwork(
  archive: ByteSource,
  rows: PlannedItem[],
  maxBytes: number,
): Promise<Map<ArchiveFile, Pick<PlannedItem, 'problem' | 'skipped'>>> {
  const verdicts = new Map<ArchiveFile, Pick<PlannedItem, 'problem' | 'skipped'>>();
  for (const item of rows) {
    const file = item.artwork?.file;
    if (!file) continue;
    if (!verdicts.has(file)) {
      const problem = await faultOf(archive, item, maxBytes);
      verdicts.set(file, problem ? { problem } : { skipped: `Artwork of ${item.sku ?? item.path}` });
    }
    if (!verdicts.get(file)?.problem) continue;
    item.artwork = undefined;
    addNote(item, `The artwork ${file.path} was rejected, and left out`);
  }
  return verdicts;
}
