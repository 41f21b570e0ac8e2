import { type ByteSource, placeOf, unpackEntry } from '#archives';
import { type ItemOutcome, type NamedObject, type ToneDraft, toneFieldsSchema } from '#catalog';
import { CarillonError } from '#formats';
import { sha256Of } from '#platform';
import type { ItemWork, PackedFile } from './planning/items-of-plan.js';

export interface WaitingItem {
  position: number;
  work: ItemWork;
}

export interface Batch {
  items: (WaitingItem & { draft: ToneDraft })[];
  /** The items whose files could not be unpacked. */
  failures: ItemOutcome[];
  /** The files of the drafts, by hash. */
  contents: Map<string, Buffer>;
}

const MOST_BYTES = 32 * 2 ** 20;

/** Unpacks the first of the `waiting` items, until they fill the memory that one batch may take. */
export async function unpackBatch(
  archive: ByteSource,
  waiting: WaitingItem[],
  maxFileBytes: number,
  rescue?: boolean,
): Promise<Batch> {
  const batch: Batch = { items: [], failures: [], contents: new Map() };
  const hashAt = new Map<string, string>();
  let held = 0;
  const unpack = async ({ name, location }: PackedFile): Promise<NamedObject> => {
    let sha256 = hashAt.get(placeOf(location));
    if (sha256 === undefined) {
      const bytes = await unpackEntry(archive, location, maxFileBytes);
      sha256 = sha256Of(bytes);
      hashAt.set(placeOf(location), sha256);
      // A stored entry is a view on a whole window of the archive, which a copy lets go.
      batch.contents.set(sha256, location.method === 0 ? Buffer.from(bytes) : bytes);
      held += bytes.length;
    }
    return { name, sha256, bytes: location.bytes };
  };
  for (const { position, work } of waiting) {
    if (held > MOST_BYTES) break;
    let culprit = '';
    try {
      const file = work.file && (await unpack(work.file));
      const sideFiles: ToneDraft['sideFiles'] = file && [];
      for (const side of work.sideFiles ?? []) {
        culprit = `Side file ${side.name}: `;
        sideFiles?.push(await unpack(side));
      }
      const reading = rescue ? { ...work.reading, rescue } : work.reading;
      const draft = { sku: work.sku, file, sideFiles, reading, fields: toneFieldsSchema.parse(work.fields) };
      batch.items.push({ position, work, draft });
    } catch (error) {
      if (!(error instanceof CarillonError)) throw error;
      batch.failures.push({
        position,
        state: 'rejected',
        code: error.code as string,
        message: culprit + error.message,
      });
    }
  }
  return batch;
}
