import { type ByteSource, type EntryLocation, headOfEntry, placeOf, unpackEntry } from '#archives';
import { type Failure, type ItemOutcome, type NamedObject, type ToneDraft, toneFieldsSchema } from '#catalog';
import { CarillonError, DEFAULT_LIMITS, detectFormat, enforceLimit, foreignKindOf } from '#formats';
import { HEAD_BYTES, startsLikeRecording } from '#media';
import { type Settings, sha256Of } from '#platform';
import { NOT_A_TONE } from './file-names.js';
import { checkHashSum } from './hash-sums.js';
import { ImportError } from './import-error.js';
import type { ItemWork, PackedFile } from './planning/items-of-plan.js';
import type { Redo } from './planning/replan.js';

export interface WaitingItem {
  position: number;
  /** Null where only what an earlier run did is to be taken back. */
  work: ItemWork | null;
  redo: Redo | null;
}

export interface BatchItem extends Redo {
  position: number;
  work: ItemWork;
  draft: ToneDraft;
}

export interface Batch {
  items: BatchItem[];
  /** Tones that an earlier run wrote, and that the new reading has no row or file for. */
  orphans: { position: number; toneId: string }[];
  /** The items whose files could not be unpacked, or are no tones. */
  settled: ItemOutcome[];
  /** The files of the drafts, by hash. */
  contents: Map<string, Buffer>;
}

type FileLimits = Pick<Settings, 'maxFileBytes' | 'maxRecordingBytes'>;

const MOST_BYTES = 32 * 2 ** 20;

/** A tone in a file called notes.txt is still a tone, and a picture called a.mid is still a picture. */
function refuseForeign(name: string, bytes: Buffer): void {
  const kind = foreignKindOf(bytes) ?? (NOT_A_TONE.test(name) && !detectFormat(bytes) ? 'document' : undefined);
  if (kind) throw new ImportError('import-not-a-tone', `The file is a ${kind}, not a tone`);
}

class Unpacker {
  readonly contents = new Map<string, Buffer>();
  heldBytes = 0;
  private readonly hashAt = new Map<string, string>();

  constructor(
    private readonly archive: ByteSource,
    private readonly limits: FileLimits,
  ) {}

  async filesOf({ file, sideFiles = [], artwork }: ItemWork): Promise<Partial<ToneDraft>> {
    const own = file && { ...(await this.unpack(file, refuseForeign)), path: file.path };
    const sides: NamedObject[] = [];
    for (const side of sideFiles) sides.push(await this.unpackBeside('Side file', side));
    return { file: own, sideFiles: file && sides, artwork: artwork && (await this.unpackBeside('Artwork', artwork)) };
  }

  private unpackBeside(role: string, file: PackedFile): Promise<NamedObject> {
    return this.unpack(file).catch((error: unknown) => {
      if (error instanceof CarillonError) error.message = `${role} ${file.name}: ${error.message}`;
      throw error;
    });
  }

  /** A recording has a limit of its own. */
  private async limitOn(location: EntryLocation): Promise<number> {
    const { maxFileBytes, maxRecordingBytes } = this.limits;
    if (location.bytes <= maxFileBytes) return maxFileBytes;
    if (!startsLikeRecording(await headOfEntry(this.archive, location, HEAD_BYTES))) return maxFileBytes;
    enforceLimit({ ...DEFAULT_LIMITS, maxRecordingBytes }, 'maxRecordingBytes', location.bytes);
    return maxRecordingBytes;
  }

  private async unpack({ name, location, hash }: PackedFile, check?: typeof refuseForeign): Promise<NamedObject> {
    const known = this.hashAt.get(placeOf(location));
    const bytes =
      this.contents.get(known ?? '') ?? (await unpackEntry(this.archive, location, await this.limitOn(location)));
    checkHashSum(bytes, hash);
    check?.(name, bytes);
    const sha256 = known ?? sha256Of(bytes);
    if (known === undefined) {
      this.hashAt.set(placeOf(location), sha256);
      // A stored entry is a view on a whole window of the archive, which a copy lets go.
      this.contents.set(sha256, location.method === 0 ? Buffer.from(bytes) : bytes);
      this.heldBytes += bytes.length;
    }
    return { name, sha256, bytes: location.bytes };
  }
}

function outcomeOfFault(position: number, { row, file }: ItemWork, { code, message }: Failure): ItemOutcome {
  const isForeign = code === 'import-not-a-tone' || (code === 'limit-file-size' && NOT_A_TONE.test(file?.name ?? ''));
  if (row === undefined && isForeign) return { position, state: 'skipped', message, dropsNote: true };
  return { position, state: 'rejected', code, message };
}

/** Unpacks the first of the `waiting` items, until they fill the memory that one batch may take. */
export async function unpackBatch(
  archive: ByteSource,
  waiting: WaitingItem[],
  limits: FileLimits,
  rescue?: boolean,
): Promise<Batch> {
  const unpacker = new Unpacker(archive, limits);
  const batch: Batch = { items: [], orphans: [], settled: [], contents: unpacker.contents };
  for (const { position, work, redo } of waiting) {
    if (unpacker.heldBytes > MOST_BYTES) break;
    if (!work) {
      batch.orphans.push({ position, toneId: redo!.earlier!.toneId });
      continue;
    }
    const { sku, unchecked } = work;
    const reading = rescue && work.file ? { ...work.reading, rescue } : work.reading;
    const draft = { sku, unchecked, fields: toneFieldsSchema.parse(work.fields) };
    try {
      batch.items.push({ position, work, ...redo, draft: { ...draft, reading, ...(await unpacker.filesOf(work)) } });
    } catch (error) {
      if (!(error instanceof CarillonError)) throw error;
      const fault = { code: error.code as string, message: error.message };
      if (work.action !== 'takedown') batch.settled.push(outcomeOfFault(position, work, fault));
      else batch.items.push({ position, work: { ...work, cannotCreate: fault }, ...redo, draft });
    }
  }
  return batch;
}
